#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/console.hpp"
#include "cli/data_options.hpp"
#include "cli/watchdog.hpp"
#include "solver/base/stage.hpp"
#include "solver/files/charset.hpp"
#include "solver/files/operand.hpp"
#include "solver/files/text_file.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "solver/query/expressions/values.hpp"
#include "verifier/check/certificate_check.hpp"

namespace certus::cli::check_command {
namespace {

std::optional<Statement> query_without_data(const Arguments& arguments,
                                            std::span<const std::string> sources) {
  if (sources.empty()) return given_statement(arguments);
  if (sources.size() > 1 || arguments.has("query") ||
      (file_extension(sources[0]) != ".cqa" && file_extension(sources[0]) != ".sql")) {
    throw InputError(
        "this certificate is about a query alone: give that with -q, or one .cqa or .sql file");
  }
  return named_statement(sources[0], arguments);
}

/// As an atom with the columns that matter: `orders(id bigint | quantity integer)`.
std::string describe(const Table& table) {
  const auto typed = [&](std::size_t column) {
    const auto& [name, type] = table.columns[column];
    return type.kind == TypeKind::unknown ? name : name + ' ' + type_name(type);
  };
  const std::vector<std::size_t> key = table.key.value_or(std::vector<std::size_t>());
  std::vector<std::string> in_key;
  std::ranges::transform(key, std::back_inserter(in_key), typed);
  std::vector<std::string> others;
  for (std::size_t column = 0; column < table.columns.size(); ++column) {
    if (table.columns[column].type.kind != TypeKind::unknown &&
        std::ranges::count(key, column) == 0) {
      others.push_back(typed(column));
    }
  }
  if (table.is_trusted())
    return fmt::format("{}({}), trusted", table.name, fmt::join(others, ", "));
  return fmt::format("{}({} | {})", table.name, fmt::join(in_key, ", "), fmt::join(others, ", "));
}

/// The claim is about this query, and these keys and types, so the user must see them.
void add_subject(Json& json, const Query& query) {
  json["query"] = format_query(query);
  if (!query.question) return;
  for (const Table& table : query.question->tables) json["tables"].push_back(describe(table));
}

Established validate(const Arguments& arguments, CertificateReader& reader, const Budget& budget,
                     Json& json) {
  const auto sources = std::span(arguments.operands()).subspan(1);
  json["kind"] = reader.kind();
  if (!certificate_needs_data(reader.kind())) {
    const Query query =
        reader.bound(query_without_data(arguments, sources).value_or(reader.statement()),
                     given_schema(arguments));
    add_subject(json, query);
    return check_certificate(reader, query, nullptr, budget);
  }
  if (sources.empty()) throw InputError("this certificate is about data: name the files after it");
  LoadOptions options = load_options(arguments);
  options.schema = reader.completed(std::move(options.schema));
  options.prune = false;
  const Instance instance = load_data(arguments, sources, options, budget, reader.statement());
  add_subject(json, instance.query);
  const Stage stage("checking");
  return check_certificate(reader, instance.query, &instance.database, budget, instance.row_counts);
}

/// Takes one that an editor or a shell has saved in its own way, too.
Bytes read_certificate(const std::string& path, const Budget& budget) {
  Bytes bytes = read_bytes(path, budget);
  if (!bytes.view().starts_with("certus")) bytes = decode_text(std::move(bytes), path).bytes;
  end_lines_with_line_feeds(bytes);
  return bytes;
}

ExitCode run(const Arguments& arguments) {
  if (arguments.operands().empty()) throw InputError("name the certificate to check");
  const std::string& path = arguments.operands().front();
  const Budget budget = budget_from(arguments);
  const Bytes bytes = read_certificate(path, budget);
  Json json{{"valid", false}};
  std::string text;
  try {
    CertificateReader reader(bytes.view(), path);
    const Established established = validate(arguments, reader, budget, json);
    json["valid"] = true;
    json["claim"] = established.claim;
    json["summary"] = established.summary;
    text = "valid\n" + established.summary + "\nQuery: " + json["query"].get<std::string>() + '\n';
    for (const Json& table : json.value("tables", Json::array())) {
      text += "Table: " + table.get<std::string>() + '\n';
    }
  } catch (const InvalidCertificate& fault) {
    json["reason"] = fault.what();
    text = std::string("invalid\n") + fault.what() + '\n';
  }
  if (arguments.json()) {
    print_json(json);
  } else {
    print(text);
  }
  return json["valid"].get<bool>() ? ExitCode::success : ExitCode::fault_found;
}

const Registration registration({
    "check",
    "validate a certificate against the original query and data",
    "CERTIFICATE [-q QUERY] [DATA...] [options]",
    "Uses neither CaDiCaL nor the solver's code. The query is that of -q, else that in the data, "
    "else the one that the certificate names; the output shows which. Keys and types come from the "
    "certificate too, unless flags give them, and are shown. Other flags that say how to read the "
    "data must be as for 'solve'. The status is 0 for a valid certificate and 1 for an invalid "
    "one.",
    with_data_options(with_budget_options({})),
    {"certus check chain.cert data/examples/chain.cqa", "certus check q2.cert data/queries/q2.cqa"},
    run,
});

}  // namespace
}  // namespace certus::cli::check_command
