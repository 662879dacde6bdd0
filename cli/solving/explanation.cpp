#include "cli/solving/explanation.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/explaining/grounds_output.hpp"
#include "solver/base/words.hpp"
#include "solver/explain/answer_rules.hpp"
#include "solver/explain/reports/key_rows.hpp"
#include "solver/query/answers/answer_format.hpp"

namespace certus::cli {
namespace {

constexpr std::size_t most_explained_answers = 20;

/// Reads a quoted value of CSV from the start of `text`.
std::string take_quoted_value(std::string_view& text) {
  std::string value;
  do {
    const std::size_t end = text.find('"', 1);
    if (end == std::string_view::npos) throw InputError("--why has a quote that is never closed");
    value += text.substr(1, end);
    text.remove_prefix(end + 1);
  } while (text.starts_with('"'));
  if (!text.empty() && text[0] != ',') throw InputError("--why has text after a closing quote");
  value.pop_back();
  return value;
}

/// `--why` as a row that `solve` prints. A lone value needs no quotes for its commas.
SpelledAnswer asked_answer(const Arguments& arguments, const Query& query) {
  auto nulls = arguments.texts("null");
  if (query.question && query.question->language == Language::sql) nulls.emplace_back();
  const std::string row = arguments.required_text("why");
  SpelledAnswer values;
  for (std::string_view rest = row;; rest.remove_prefix(1)) {
    if (rest.starts_with('"')) {
      values.emplace_back(take_quoted_value(rest));
    } else {
      const std::string value(query.head.size() == 1 ? rest : rest.substr(0, rest.find(',')));
      rest.remove_prefix(value.size());
      values.push_back(std::ranges::count(nulls, value) > 0 ? std::nullopt : std::optional(value));
    }
    if (rest.empty()) return values;
  }
}

/// `(1044, Lyon)`.
std::string answer_in_prose(const SpelledAnswer& answer) {
  std::string text;
  for (const auto& value : answer) text += (text.empty() ? "(" : ", ") + shown_cell(value, ",()");
  return text + ')';
}

std::vector<Grounds> grounds_for(const SolveRun& run, const Instance& instance,
                                 std::span<const SpelledAnswer> answers) {
  return grounds_of_answers({instance.query, instance.database, row_counts(instance),
                             share_options(run.arguments), run.options.budget},
                            answers);
}

}  // namespace

ShareOptions share_options(const Arguments& arguments) {
  return {arguments.integer("seed").value_or(ShareOptions().seed),
          arguments.integer("samples", 1, std::uint64_t{1} << 40)};
}

void explain_verdict(const SolveRun& run, const Instance& instance, const Verdict& verdict,
                     SolveReport& report) {
  if (verdict.answer == Answer::unknown) return;
  const Grounds grounds =
      grounds_of_verdict({instance.query, instance.database, row_counts(instance),
                          share_options(run.arguments), run.options.budget},
                         verdict);
  const GroundsOutput output(instance, {&grounds, 1});
  if (grounds.standing == Standing::doubtful) report.line("share", share_text(grounds.share));
  report.text += output.text(grounds, "a solution");
  if (run.arguments.json()) report.json["explanation"] = output.json(grounds);
}

void explain_answers(const SolveRun& run, const Instance& instance, const Tuples& answers,
                     const Dictionary& spelling, SolveReport& report) {
  const std::size_t count = std::min(answers.count, most_explained_answers);
  std::vector<SpelledAnswer> canonical(count);
  std::vector<SpelledAnswer> printed(count);
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t column = 0; column < answers.width; ++column) {
      canonical[i].push_back(answer_text(Type{}, answers[i][column], spelling));
      printed[i].push_back(answer_text(instance.query, column, answers[i][column], spelling));
    }
  }
  const std::vector<Grounds> all = grounds_for(run, instance, canonical);
  const GroundsOutput output(instance, all);
  Json& explanations = report.json["explanations"] = Json::array();
  for (std::size_t i = 0; i < count && all[i].standing == Standing::certain; ++i) {
    report.text += output.text(all[i], answer_in_prose(printed[i]));
    explanations.emplace_back(output.json(all[i]))["answer"] = cells_json(printed[i]);
  }
  if (explanations.size() < answers.count) {
    report.text += fmt::format("\nNot explained: {}. --why explains any one answer.\n",
                               counted(answers.count - explanations.size(), "answer"));
  }
}

ExitCode explain_one_answer(SolveRun& run, const Instance& instance) {
  const SpelledAnswer asked = asked_answer(run.arguments, instance.query);
  const SpelledAnswer canonical = canonical_answer(instance.query, asked);
  const Grounds grounds = grounds_for(run, instance, {&canonical, 1}).front();
  if (grounds.standing == Standing::unknown) throw LimitReached(grounds.reason);
  run.watchdog.reset();
  const GroundsOutput output(instance, {&grounds, 1});
  const Answer answer =
      grounds.standing == Standing::certain ? Answer::certain : Answer::not_certain;
  SolveReport report{std::string(to_text(grounds.standing)), {{"answer", to_text(answer)}}};
  if (grounds.standing == Standing::doubtful) {
    report.text += ", with a share of " + share_text(grounds.share);
  }
  report.text += '\n';
  report.add_columns(instance.query);
  report.add_data(instance);
  run.add_times(report);
  report.text += output.text(grounds, answer_in_prose(asked));
  if (run.arguments.json()) {
    (report.json["explanation"] = output.json(grounds))["answer"] = cells_json(asked);
  }
  run.show(report);
  return ExitCode::success;
}

}  // namespace certus::cli
