#include "solver/sat/encode.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "cli/console.hpp"
#include "cli/data_options.hpp"
#include "cli/output_guard.hpp"
#include "cli/solving/algorithm_options.hpp"
#include "cli/watchdog.hpp"
#include "solver/conflicts/join.hpp"
#include "solver/files/atomic_file.hpp"
#include "solver/formats/dimacs.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "solver/sources/facts/cqa_writer.hpp"

namespace certus::cli::encode_command {
namespace {

std::vector<std::string> legend(const Instance& instance, const Cnf& formula) {
  std::vector<std::string> lines{"Satisfiable exactly if some repair avoids the query",
                                 format_query(instance.query),
                                 "Keeping any one true fact of each block gives such a repair."};
  const Database& database = instance.database;
  for (const FactId fact : database.blocks().facts()) {
    lines.push_back(fmt::format("{} {}", variable_of(node_of(fact)), format_fact(database, fact)));
  }
  if (static_cast<std::size_t>(formula.variable_count) > database.fact_count()) {
    lines.push_back(fmt::format("{} to {} are helpers: each holds if a part of a solution does",
                                database.fact_count() + 1, formula.variable_count));
  }
  return lines;
}

ExitCode run(const Arguments& arguments) {
  const Encoding encoding = chosen_encoding(arguments);
  const std::string path = arguments.text("output").value_or("-");
  if (promises_other_format(path, {".cnf", ".dimacs"})) {
    warn(path + " gets the formula as DIMACS, whatever its name suggests");
  }
  const Budget budget = budget_from(arguments);
  const Instance instance = load_data(arguments, arguments.operands(), budget);
  const Database& database = instance.database;
  if (!instance.query.is_boolean()) {
    throw InputError(
        "a formula encodes a query without head variables; write an answer's values "
        "into the query as constants");
  }
  const Cnf formula =
      encoding == Encoding::plain
          ? encode(database.blocks(), list_solutions(instance.query, database, budget))
          : encode(find_conflicts(instance.query, database, budget));
  const auto comments =
      arguments.has("no-comments") ? std::vector<std::string>() : legend(instance, formula);
  Json json{{"encoding", encoding == Encoding::plain ? "plain" : "compact"},
            {"variables", formula.variable_count},
            {"clauses", formula.clauses.size()},
            {"facts", database.fact_count()},
            {"blocks", database.blocks().block_count()}};
  if (arguments.json() && path == "-") {
    std::ostringstream text;
    write_dimacs(text, formula, comments);
    json["dimacs"] = std::move(text).str();
  } else {
    print("");
    AtomicFile file(path, budget);
    write_dimacs(file.stream(), formula, comments);
    file.commit();
    json["file"] = path;
  }
  if (arguments.json()) {
    print_json(json);
  } else if (path != "-") {
    print(fmt::format("{}: {}, {}\n", path, counted(formula.variable_count, "variable"),
                      counted(formula.clauses.size(), "clause")));
  }
  return ExitCode::success;
}

const Registration registration({
    "encode",
    "write \"a repair that avoids the query\" as DIMACS, for any SAT solver",
    "[-q QUERY] DATA... [options]",
    "The formula is unsatisfiable exactly if the query is certain. Comments name the fact behind "
    "each variable.",
    with_data_options(with_budget_options({
        {"encoding", "E", "compact (default), or plain with a clause for each solution"},
        {"output,o", "FILE", "write to this file, not to standard output"},
        {"no-comments", "", "leave out the comments"},
    })),
    {"certus encode data/examples/chain.cqa --encoding plain -o chain.cnf"},
    run,
});

}  // namespace
}  // namespace certus::cli::encode_command
