#include "cli/solving/answer_list.hpp"

#include <fmt/core.h>

#include <iostream>

#include "cli/solving/answer_table.hpp"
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
      write_possible_certificate(out, instance.query, instance.database, found.answers);
    }
  });
  run.add_times(report);
}

void write_table(SolveRun& run, const Instance& instance, const Tuples& answers) {
  const auto nulls = run.arguments.texts("null");
  const auto mode = run.arguments.has("raw") ? CsvCells::raw : CsvCells::guarded;
  if (nulls.empty() && mixes_nulls_and_empty_texts(answers, instance.database.dictionary())) {
    warn(
        "nulls and empty texts are both written as empty cells; --null TEXT or --json tells them "
        "apart");
  }
  print("");
  write_answer_table(run.outputs.answers ? run.outputs.answers->stream() : std::cout, instance,
                     answers, mode, nulls.empty() ? "" : nulls.front());
  if (run.outputs.answers) run.outputs.answers->commit();
  if (!run.outputs.answers) run.outputs.is_stdout_taken = true;
  flush_output();
}

}  // namespace

ExitCode decide_possibility(SolveRun& run, const Instance& instance) {
  const AnswerSet found = possible_answers(instance.query, instance.database, run.options.budget);
  run.watchdog.reset();
  const std::string answer = found.answers.count > 0 ? "possible" : "not-possible";
  SolveReport report{answer + '\n', {{"answer", answer}}};
  report.add_data(instance.database);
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
  if (run.outputs.answers || !run.arguments.json()) write_table(run, instance, found.answers);

  SolveReport report{fmt::format(
      "{}, of {} on the data as it is\n",
      counted(found.answers.count, wants_possible ? "possible answer" : "certain answer"),
      with_commas(found.candidate_count))};
  report.json["columns"] = head_names(instance.query);
  for (const auto& [name, tuples] :
       {std::pair("answers", &found.answers), {"undecided", &found.undecided}}) {
    Json& rows = report.json[name] = Json::array();
    for (std::size_t i = 0; i < tuples->count && run.arguments.json(); ++i) {
      rows.push_back(tuple_json((*tuples)[i], database.dictionary()));
    }
  }
  report.json["candidates"] = found.candidate_count;
  report.add_data(database);
  if (found.undecided.count > 0) {
    report.line("unknown",
                fmt::format("{} undecided: {}", with_commas(found.undecided.count), found.reason));
    report.json["reason"] = found.reason;
    report.json["limit_reached"] = found.limit_reached;
  }
  finish_answers_report(run, instance, found, report);
  if (run.arguments.has("explain"))
    explain_answers(instance, found.answers, run.options.budget, report);
  run.show(report);
  return found.undecided.count > 0 ? ExitCode::unknown : ExitCode::success;
}

}  // namespace certus::cli
