#include <nlohmann/json.hpp>

#include "cli/console.hpp"
#include "cli/data_options.hpp"
#include "cli/watchdog.hpp"
#include "solver/files/charset.hpp"
#include "solver/files/operand.hpp"
#include "solver/files/text_file.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "verifier/check/certificate_check.hpp"

namespace certus::cli::check_command {
namespace {

std::optional<Query> query_without_data(const Arguments& arguments,
                                        std::span<const std::string> sources) {
  if (sources.empty()) return given_query(arguments);
  if (sources.size() > 1 || arguments.has("query") || file_extension(sources[0]) != ".cqa") {
    throw InputError(
        "this certificate is about a query alone: give that with -q, or one .cqa file");
  }
  return named_query(sources[0], arguments);
}

Established validate(const Arguments& arguments, CertificateReader& reader, const Budget& budget,
                     Json& json) {
  const auto sources = std::span(arguments.operands()).subspan(1);
  json["kind"] = reader.kind();
  if (!certificate_needs_data(reader.kind())) {
    const Query query = query_without_data(arguments, sources).value_or(reader.query());
    json["query"] = format_query(query);
    return check_certificate(reader, query, nullptr, budget);
  }
  if (sources.empty()) throw InputError("this certificate is about data: name the files after it");
  const Instance instance = load_data(arguments, sources, budget, reader.query());
  json["query"] = format_query(instance.query);
  return check_certificate(reader, instance.query, &instance.database, budget);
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
    "else the one that the certificate names; the output shows which. Read the data with the same "
    "flags as for 'solve'. The status is 0 for a valid certificate and 1 for an invalid one.",
    with_data_options(with_budget_options({})),
    {"certus check chain.cert data/examples/chain.cqa", "certus check q2.cert data/queries/q2.cqa"},
    run,
});

}  // namespace
}  // namespace certus::cli::check_command
