#include <fmt/core.h>

#include "cli/data_options.hpp"
#include "cli/ranging/range_list.hpp"
#include "cli/solving/answer_list.hpp"
#include "cli/solving/explanation.hpp"
#include "cli/solving/graded_list.hpp"
#include "cli/solving/verdict.hpp"
#include "solver/explain/reports/answers_page.hpp"
#include "solver/model/question.hpp"

namespace certus::cli::solve_command {
namespace {

void refuse_flags_that_clash(const Arguments& arguments) {
  const auto refuse = [&](const char* flag, const char* why,
                          std::initializer_list<const char*> others) {
    for (const char* other : others) {
      if (!arguments.has(flag) || !arguments.has(other)) continue;
      throw InputError(fmt::format("--{} {}, so --{} does not apply", flag, why, other));
    }
  };
  refuse("possible", "needs no search",
         {"algorithm", "k", "encoding", "explain", "sat-exit-codes", "all", "why"});
  refuse("all", "gives shares", {"why", "explain", "certificate", "sat-exit-codes"});
  refuse("why", "explains one answer",
         {"algorithm", "k", "encoding", "explain", "certificate", "output"});
  const bool grades = arguments.has("all") || arguments.has("report");
  if (arguments.has("top") && !grades) throw InputError("--top needs --all or --report");
  for (const char* flag : {"seed", "samples"}) {
    if (!arguments.has(flag) || grades || arguments.has("why") || arguments.has("explain"))
      continue;
    throw InputError(fmt::format("--{} needs --all, --why, --explain or --report", flag));
  }
}

void refuse_flags_that_misfit(const Arguments& arguments, const Query& query) {
  if (query.is_boolean() && arguments.has("output")) {
    throw InputError("--output takes the answers of a query with head variables");
  }
  if (query.is_boolean() && arguments.has("why")) {
    throw InputError("--why takes an answer; for a query without head variables use --explain");
  }
  if (!query.is_boolean() && arguments.has("sat-exit-codes")) {
    throw InputError("--sat-exit-codes needs a query without head variables");
  }
  if (!query.is_boolean() && arguments.text("report") == "-" && !arguments.has("output") &&
      !arguments.has("why")) {
    throw InputError("the answers go to standard output; name a file for them with --output");
  }
}

LoadOptions needed_load_options(const Arguments& arguments) {
  LoadOptions options = load_options(arguments);
  const bool explains = arguments.has("why") || arguments.has("explain");
  options.keep_origins = explains || arguments.has("all") || arguments.has("report");
  // Rows that join nothing tell why an answer is impossible.
  if (explains) options.prune = false;
  return options;
}

ExitCode print_result(SolveRun& run, const Instance& instance) {
  if (run.arguments.has("why")) return explain_one_answer(run, instance);
  if (!instance.query.is_boolean()) return list_answers(run, instance);
  return run.arguments.has("possible") ? decide_possibility(run, instance) : decide(run, instance);
}

ExitCode answer(SolveRun& run) {
  const Arguments& arguments = run.arguments;
  const Budget& budget = run.options.budget;
  const Instance instance =
      load_data(arguments, arguments.operands(), needed_load_options(arguments), budget);
  run.load_seconds = seconds_since(run.start);
  const auto& question = instance.query.question;
  if (question && question->has_aggregates()) return list_ranges(run, instance);
  refuse_flags_that_misfit(arguments, instance.query);
  if (!arguments.has("all") && !arguments.has("report")) return print_result(run, instance);

  const Grading grading = grade(run, instance);
  const std::size_t top = arguments.integer("top", 1).value_or(keys_on_a_page);
  const std::string page = run.outputs.report ? answers_page(instance, grading, top, budget) : "";
  const ExitCode status = arguments.has("all") ? list_graded_answers(run, instance, grading)
                                               : print_result(run, instance);
  if (run.outputs.report) {
    run.outputs.report->stream() << page;
    run.outputs.report->commit();
  }
  return status;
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
        {"all", "",
         "list each possible answer as certain or doubtful, with its share, and the keys to fix "
         "first"},
        {"why", "VALUE,...",
         "explain one answer: the rows that force it, or that lose and keep it"},
        {"explain", "", "explain a Boolean query in that way, or the first 20 certain answers"},
        {"report", "FILE", "write one self-contained HTML page on what is in doubt"},
        {"top", "N", "how many keys to fix are listed (default: 10, and 100 in the report)"},
        {"samples", "N", "estimate a share that cannot be counted from at least N random repairs"},
        {"seed", "S", "the seed of those repairs (default: 1)"},
        {"output,o", "FILE", "write the answers to this CSV file"},
        {"raw", "", "do not guard CSV cells that a spreadsheet would run as a formula"},
        {"sat-exit-codes", "", "exit with 10 for not certain and 20 for certain"},
    })),
    {"certus solve data/examples/chain.cqa --explain --certificate chain.cert",
     "certus solve -q 'q(c) :- warehouses(code: w | city: c)' data/shipping/warehouses.csv",
     "certus solve data/shipping/from-france.cqa data/shipping/*.csv --all --report doubts.html",
     "certus solve data/shipping --key orders=order -q 'SELECT sum(quantity) FROM orders'",
     "certus solve pigeons.cqa --algorithm cert -k 4"},
    run_solve,
});

}  // namespace
}  // namespace certus::cli::solve_command
