#include "bench/compare/results_table.hpp"

#include <fmt/core.h>

#include "solver/files/utf8.hpp"
#include "solver/formats/csv_writer.hpp"

namespace certus::compare {
namespace {

struct NamedCell {
  std::string_view column;
  std::string text;
};

std::string number_cell(const std::optional<std::uint64_t>& number) {
  return number ? std::to_string(*number) : "";
}

std::string seconds_cell(const std::optional<double>& seconds) {
  return seconds ? fmt::format("{:.6f}", *seconds) : "";
}

std::string answer_cell(Answer answer) {
  return answer == Answer::unknown ? "" : std::string(to_text(answer));
}

std::vector<NamedCell> run_cells(const Series& series, const Trial& trial,
                                 const Contender& contender, std::size_t repeat,
                                 const Measurement& run, const Limits& limits) {
  const auto if_run = [&](const std::string& text) { return run.ran() ? text : ""; };
  const auto& answers = run.answers;
  return {{"format_version", std::to_string(results_version)},
          {"series", series.name},
          {"instance", trial.subject.name},
          {"size", number_cell(trial.subject.size)},
          {"seed", number_cell(trial.subject.seed)},
          {"query", trial.instance.query},
          {"facts", number_cell(trial.instance.facts)},
          {"expected", answer_cell(trial.instance.expected)},
          {"contender", contender.name()},
          {"algorithm", std::string(contender.algorithm_name())},
          {"k", number_cell(contender.k)},
          {"repeat", std::to_string(repeat + 1)},
          {"status", std::string(status_name(run.status))},
          {"answer", answer_cell(run.answer)},
          {"certain_answers", answers ? std::to_string(answers->certain) : ""},
          {"undecided_answers", answers ? std::to_string(answers->undecided) : ""},
          {"answers_digest", answers ? fmt::format("h{:016x}", answers->digest) : ""},
          {"decided_by", run.decided_by},
          {"final_k", number_cell(run.final_k)},
          {"seconds", if_run(seconds_cell(run.seconds))},
          {"cpu_seconds", if_run(seconds_cell(run.cpu_seconds))},
          {"solve_seconds", seconds_cell(run.solve_seconds)},
          {"peak_bytes", if_run(std::to_string(run.peak_bytes))},
          {"limit_seconds", fmt::format("{}", limits.seconds)},
          {"limit_mb", number_cell(limits.megabytes)},
          {"reason", run.reason}};
}

}  // namespace

void write_results_table(std::ostream& out, const Results& results) {
  const Plan& plan = results.plan;
  CsvWriter table(out);
  std::vector<std::string> row;
  for (const NamedCell& cell : run_cells({}, {}, {}, 0, {}, {})) row.emplace_back(cell.column);
  table.row(row);
  for (const Trial& trial : results.trials) {
    for (std::size_t c = 0; c < trial.runs.size(); ++c) {
      for (std::size_t repeat = 0; repeat < trial.runs[c].size(); ++repeat) {
        row.clear();
        for (const NamedCell& cell : run_cells(plan.series[trial.series], trial, plan.contenders[c],
                                               repeat, trial.runs[c][repeat], plan.limits)) {
          row.push_back(printable(cell.text));
        }
        table.row(row);
      }
    }
  }
}

}  // namespace certus::compare
