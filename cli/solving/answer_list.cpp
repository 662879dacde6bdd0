#include "cli/solving/answer_list.hpp"

#include <fmt/core.h>

#include "cli/solving/answer_table.hpp"
#include "cli/solving/explanation.hpp"
#include "solver/plan/answers/answers.hpp"
#include "solver/proof/certificate.hpp"

namespace certus::cli {
namespace {

void finish_answers_report(SolveRun& run, const Instance& instance, const AnswerSet& found,
                           SolveReport& report) {
  report.add_algorithm(run.options.algorithm, found.decided_by);
  run.write_certificate(report, [&](std::ostream& out) {
    if (found.evidence) {
      write_answers_certificate(out, instance.query, instance.database, found.answers,
                                found.undecided, *found.evidence);
    } else {
      write_possible_certificate(out, instance.query, instance.database, found.answers,
                                 found.computed.get());
    }
  });
  run.add_times(report);
}

}  // namespace

ExitCode decide_possibility(SolveRun& run, const Instance& instance) {
  const AnswerSet found = possible_answers(instance.query, instance.database, run.options.budget);
  run.watchdog.reset();
  const std::string answer = found.answers.count > 0 ? "possible" : "not-possible";
  SolveReport report{answer + '\n', {{"answer", answer}}};
  report.add_data(instance);
  finish_answers_report(run, instance, found, report);
  run.show(report);
  return ExitCode::success;
}

ExitCode list_answers(SolveRun& run, const Instance& instance) {
  const bool wants_possible = run.arguments.has("possible");
  const Database& database = instance.database;
  if (run.arguments.text("certificate") == "-" && !run.arguments.has("output")) {
    throw InputError("the answers go to standard output; name a file for them with --output");
  }
  run.options.want_evidence = run.arguments.has("certificate");
  const AnswerSet found = wants_possible
                              ? possible_answers(instance.query, database, run.options.budget)
                              : certain_answers(instance.query, database, run.options);
  run.watchdog.reset();
  const Dictionary& spelling = found.spelling(database);
  const std::vector<ResultColumn> columns = result_columns(instance.query);
  const Tuples listed = listed_answers(instance.query, found.answers, spelling);
  write_answer_table(run, instance.query, {columns, listed, spelling});

  SolveReport report{fmt::format(
      "{}, of {} on the data as it is\n",
      counted(found.answers.count, wants_possible ? "possible answer" : "certain answer"),
      with_commas(found.candidate_count))};
  report.add_columns(instance.query);
  if (run.arguments.json()) {
    report.json["answers"] = answers_json({columns, listed, spelling});
    report.json["undecided"] = answers_json({columns, found.undecided, spelling});
  }
  report.add_limit(instance.query, listed.count, found.answers.count);
  report.json["candidates"] = found.candidate_count;
  report.add_data(instance);
  if (found.undecided.count > 0) {
    report.line("unknown",
                fmt::format("{} undecided: {}", with_commas(found.undecided.count), found.reason));
    report.json["reason"] = found.reason;
    report.json["limit_reached"] = found.limit_reached;
  }
  finish_answers_report(run, instance, found, report);
  if (run.arguments.has("explain")) explain_answers(run, instance, listed, spelling, report);
  run.show(report);
  return found.undecided.count > 0 ? ExitCode::unknown : ExitCode::success;
}

}  // namespace certus::cli
