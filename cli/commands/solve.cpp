#include <fmt/core.h>

#include "cli/data_options.hpp"
#include "cli/ranging/range_list.hpp"
#include "cli/solving/answer_list.hpp"
#include "cli/solving/verdict.hpp"
#include "solver/model/question.hpp"

namespace certus::cli::solve_command {
namespace {

void refuse_flags_that_clash(const Arguments& arguments) {
  for (const char* flag : {"algorithm", "k", "encoding", "explain", "sat-exit-codes"}) {
    if (!arguments.has("possible") || !arguments.has(flag)) continue;
    throw InputError(fmt::format("--possible needs no search, so --{} does not apply", flag));
  }
}

void refuse_flags_that_misfit(const Arguments& arguments, const Query& query) {
  if (query.is_boolean() && arguments.has("output")) {
    throw InputError("--output takes the answers of a query with head variables");
  }
  if (!query.is_boolean() && arguments.has("sat-exit-codes")) {
    throw InputError("--sat-exit-codes needs a query without head variables");
  }
}

ExitCode answer(SolveRun& run) {
  const Arguments& arguments = run.arguments;
  LoadOptions loading = load_options(arguments);
  // The checker must see the blocks that the solver saw.
  loading.prune = !arguments.has("certificate");
  const Instance instance = load_data(arguments, arguments.operands(), loading, run.options.budget);
  run.load_seconds = seconds_since(run.start);
  const auto& question = instance.query.question;
  if (question && question->has_aggregates()) return list_ranges(run, instance);
  refuse_flags_that_misfit(arguments, instance.query);
  if (!instance.query.is_boolean()) return list_answers(run, instance);
  return arguments.has("possible") ? decide_possibility(run, instance) : decide(run, instance);
}

ExitCode run_solve(const Arguments& arguments) {
  refuse_flags_that_clash(arguments);
  SolveRun run(arguments);
  run.watchdog.emplace(run.options.budget, [&](std::string_view reason) { run.give_up(reason); });
  try {
    return answer(run);
  } catch (const LimitReached& limit) {
    run.watchdog.reset();
    run.give_up(limit.what());
  } catch (const std::bad_alloc&) {
    run.watchdog.reset();
    run.give_up("out of memory");
  }
  return ExitCode::unknown;
}

const Registration registration({
    "solve",
    "decide whether a query is certain, or list its certain answers",
    "[-q QUERY] DATA... [options]",
    "A query, in SQL or atoms, is certain if it holds in every repair of the data. Certain answers "
    "are printed as CSV, and the summary goes to standard error. With COUNT, SUM, MIN or MAX, each "
    "aggregate NAME becomes NAME_low and NAME_high: its least and greatest value over all repairs. "
    "DATA is a .cqa file, a table (FILE or RELATION=FILE), a folder of tables, a database, or - "
    "for standard input. The status is 3 if the answer is unknown.",
    with_data_options(with_budget_options({
        {"algorithm,a", "A",
         "auto (default), sat or enumerate, which are exact; or cert, matching or combined, which "
         "are one-sided"},
        {"k,k", "N",
         "the k of Cert_k (default: deepen from 1); by itself it chooses --algorithm cert"},
        {"encoding", "E", "for sat: compact (default), or plain with a clause for each solution"},
        {"possible", "", "print the answers that hold in some repair"},
        {"certificate", "FILE", "write evidence that 'certus check' validates"},
        {"explain", "",
         "show a repair that avoids the query, or a minimal set of blocks that forces it"},
        {"output,o", "FILE", "write the answers to this CSV file"},
        {"raw", "", "do not guard CSV cells that a spreadsheet would run as a formula"},
        {"sat-exit-codes", "", "exit with 10 for not certain and 20 for certain"},
    })),
    {"certus solve data/examples/chain.cqa --explain --certificate chain.cert",
     "certus solve -q 'q(c) :- warehouses(code: w | city: c)' data/shipping/warehouses.csv",
     "certus solve data/shipping/orders.csv --key order "
     "-q 'SELECT warehouse, sum(quantity) FROM orders GROUP BY warehouse'",
     "certus solve pigeons.cqa --algorithm cert -k 4"},
    run_solve,
});

}  // namespace
}  // namespace certus::cli::solve_command
