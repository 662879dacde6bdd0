#include "solver/rewriting/rewrite.hpp"

#include <nlohmann/json.hpp>

#include "cli/console.hpp"
#include "cli/query_argument.hpp"
#include "solver/files/atomic_file.hpp"
#include "solver/query/atoms/scanner.hpp"

namespace certus::cli::rewrite_command {
namespace {

SqlDialect chosen_dialect(const Arguments& arguments) {
  const std::string name = arguments.required_text("dialect");
  if (const auto dialect = dialect_named(name)) return *dialect;
  throw InputError("--dialect is postgres, duckdb, sqlite or spark, not " + excerpt(name));
}

Json as_json(const Rewriting& result, SqlDialect dialect) {
  Json json{{"rewriting", to_text(result.status)}, {"dialect", to_text(dialect)}};
  if (result.status == RewritingStatus::found) {
    json["sql"] = result.sql;
  } else {
    json["reason"] = result.reason;
  }
  if (result.bounds) {
    json["bounds"] = {{"lower", result.bounds->lower}, {"upper", result.bounds->upper}};
  }
  return json;
}

void write_sql(const Arguments& arguments, const Rewriting& result) {
  const std::string sql = result.bounds
                              ? result.bounds->lower + ";\n\n" + result.bounds->upper + ";\n"
                              : result.sql + '\n';
  const std::string path = arguments.text("output").value_or("-");
  if (path == "-" && arguments.json()) return;
  AtomicFile file(path);
  file.stream() << sql;
  file.commit();
}

ExitCode run(const Arguments& arguments) {
  if (!arguments.operands().empty()) {
    throw InputError(
        "rewrite reads no data: give the query with -q, and keys with --key or --schema");
  }
  const SqlDialect dialect = chosen_dialect(arguments);
  const Statement statement = named_statement(arguments.required_text("query"), arguments);
  const Rewriting result =
      rewrite(statement, given_schema(arguments), dialect, arguments.has("bounds"));
  const bool is_found = result.status == RewritingStatus::found;
  if (is_found || result.bounds) write_sql(arguments, result);
  if (arguments.json()) {
    print_json(as_json(result, dialect));
  } else if (result.bounds && !is_found) {
    print_aside(result.reason + "\nOnly the answers between the two bounds need 'certus solve'.\n");
  } else if (!is_found) {
    print_aside(
        result.reason +
        "\n'certus solve' answers it exactly; --bounds prints SQL that encloses the answers.\n");
  }
  return is_found || result.bounds ? ExitCode::success : ExitCode::unknown;
}

std::vector<Option> options() {
  std::vector<Option> all = schema_options();
  all.insert(all.begin(),
             {{"query,q", "QUERY", "SQL or atoms, or a .sql or .cqa file that has the query"},
              {"dialect", "D", "postgres, duckdb, sqlite or spark"}});
  all.push_back(
      {"bounds", "", "print two queries: for some certain answers, and for the possible ones"});
  all.push_back({"output,o", "FILE", "write the SQL to this file"});
  all.push_back(letters_option());
  return all;
}

const Registration registration({
    .name = "rewrite",
    .summary = "print SQL that returns the certain answers inside another engine",
    .usage = "-q QUERY [--schema FILE | --key K...] --dialect D [--bounds]",
    .description =
        "Prints one SELECT, for a view or a dbt model, if the query is first-order: without a "
        "self-join and with an acyclic attack graph, a first-order path, or equivalent to one of "
        "these. For any other query the status is 3, unless --bounds is given.",
    .options = options(),
    .examples = {"certus rewrite --dialect duckdb --key orders=id -q 'SELECT id FROM orders WHERE "
                 "quantity < 20'",
                 "certus rewrite --dialect postgres --bounds -q 'q(x) :- R(x | y), S(z | y)'"},
    .run = run,
});

}  // namespace
}  // namespace certus::cli::rewrite_command
