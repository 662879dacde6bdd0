#include "cli/solving/graded_list.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/explaining/grounds_output.hpp"
#include "cli/solving/answer_table.hpp"
#include "cli/solving/explanation.hpp"
#include "solver/base/words.hpp"
#include "solver/explain/answer_rules.hpp"
#include "solver/explain/reports/answers_page.hpp"
#include "solver/explain/reports/block_rows.hpp"
#include "solver/explain/reports/key_rows.hpp"

namespace certus::cli {
namespace {

/// The cells after an answer: its standing, share and error.
std::string grade_cell(const Grade& grade, std::size_t column) {
  constexpr int digits = 6;
  if (column == 0) return std::string(to_text(grade.standing));
  if (grade.standing == Standing::unknown) return "";
  if (column == 1) {
    return grade.standing == Standing::certain ? "1" : share_text(grade.share.value, digits);
  }
  // Both figures are rounded, so the error is given two units more.
  return grade.share.is_exact() ? "0" : share_text(grade.share.error + 2e-6, digits);
}

void add_graded_json(SolveReport& report, Json answers, const Grading& grading,
                     std::span<const std::uint32_t> order) {
  Json certain = Json::array();
  Json doubtful = Json::array();
  Json undecided = Json::array();
  for (std::size_t row = 0; row < order.size(); ++row) {
    const auto& [standing, share] = grading.grades[order[row]];
    if (standing == Standing::doubtful) {
      Json& entry = doubtful.emplace_back();
      entry["answer"] = std::move(answers[row]);
      add_share(entry, share);
    } else {
      (standing == Standing::certain ? certain : undecided).push_back(std::move(answers[row]));
    }
  }
  report.json["answers"] = std::move(certain);
  report.json["doubtful"] = std::move(doubtful);
  report.json["undecided"] = std::move(undecided);
}

SolveReport graded_table(SolveRun& run, const Instance& instance, const Grading& grading) {
  const auto order = listed_order(grading, instance.query, instance.database);
  Tuples listed{grading.answers.width};
  for (const std::uint32_t i : order) listed.add(grading.answers[i]);
  const AnswerTable table{result_columns(instance.query),
                          listed,
                          grading.spelling(instance.database),
                          {"standing", "share", "error"},
                          [&](std::size_t row, std::size_t column) {
                            return grade_cell(grading.grades[order[row]], column);
                          }};
  write_answer_table(run, instance.query, table);
  SolveReport report{fmt::format("{}, {} doubtful\n",
                                 counted(grading.count(Standing::certain), "certain answer"),
                                 with_commas(grading.count(Standing::doubtful)))};
  report.add_columns(instance.query);
  if (run.arguments.json()) add_graded_json(report, answers_json(table), grading, order);
  report.add_limit(instance.query, listed.count, grading.answers.count);
  report.json["candidates"] = grading.candidate_count;
  return report;
}

SolveReport graded_verdict(const Grading& grading) {
  const auto [standing, share] =
      grading.grades.empty() ? Grade{Standing::impossible} : grading.grades.front();
  const std::string_view answer = to_text(standing == Standing::certain   ? Answer::certain
                                          : standing == Standing::unknown ? Answer::unknown
                                                                          : Answer::not_certain);
  SolveReport report{std::string(answer) + '\n',
                     {{"answer", answer}, {"standing", to_text(standing)}}};
  if (standing != Standing::unknown) add_share(report.json, share);
  Json& doubtful = report.json["doubtful"] = Json::array();
  if (standing == Standing::impossible) report.line("share", "0: no repair has a solution");
  if (standing == Standing::doubtful) {
    report.line("share", share_text(share));
    add_share(doubtful.emplace_back(Json{{"answer", Json::array()}}), share);
  }
  return report;
}

void add_estimates(SolveReport& report, const Grading& grading, const ShareOptions& options) {
  std::size_t count = 0;
  for (const Grade& grade : grading.grades) count += grade.share.is_exact() ? 0 : 1;
  if (count == 0) return;
  report.line("estimated", fmt::format("{}, with seed {}; more --samples give a smaller error",
                                       counted(count, "share"), options.seed));
  report.json["seed"] = options.seed;
}

void add_keys_to_fix(SolveReport& report, const Instance& instance, const Grading& grading,
                     std::size_t top) {
  const auto shown = std::span(grading.stakes).first(std::min(top, grading.stakes.size()));
  Json& entries = report.json["fix_first"] = Json::array();
  report.json["keys_to_fix"] = grading.stakes.size();
  if (!shown.empty()) report.text += "\nFix first:\n";
  for (const BlockStake& stake : shown) {
    const KeyRows key = block_key(instance, stake.block);
    const Version& all = key.versions.front();
    report.text += fmt::format("  {}    {}    {}\n", key_title(key), places_text(all.places),
                               stake_text(stake));
    Json rows = Json::array();
    for (const Place& place : all.places)
      rows.push_back({{"file", place.file}, {"line", place.line}});
    entries.push_back({{"table", key.table},
                       {"key", cells_json(all.values)},
                       {"answers", stake.answers},
                       {"alone", stake.alone},
                       {"exact", !stake.is_upper_bound},
                       {"rows", std::move(rows)}});
  }
  if (shown.size() == grading.stakes.size()) return;
  report.text += fmt::format("  and {} more; see --top and --report\n",
                             with_commas(grading.stakes.size() - shown.size()));
}

}  // namespace

Grading grade(const SolveRun& run, const Instance& instance) {
  return grade_answers(instance.query, instance.database, row_counts(instance), run.options,
                       share_options(run.arguments));
}

ExitCode list_graded_answers(SolveRun& run, const Instance& instance, const Grading& grading) {
  run.watchdog.reset();
  SolveReport report =
      instance.query.is_boolean() ? graded_verdict(grading) : graded_table(run, instance, grading);
  report.add_data(instance);
  report.add_algorithm(run.options.algorithm, "");
  const std::size_t unknown = grading.count(Standing::unknown);
  if (unknown > 0) {
    const char* reason = "a limit was reached, or the algorithm could not tell";
    report.line("unknown", fmt::format("{} undecided: {}", with_commas(unknown), reason));
    report.json["reason"] = reason;
  }
  add_estimates(report, grading, share_options(run.arguments));
  run.add_times(report);
  add_keys_to_fix(report, instance, grading, run.arguments.integer("top", 1).value_or(10));
  run.show(report);
  return unknown > 0 ? ExitCode::unknown : ExitCode::success;
}

}  // namespace certus::cli
