#include <fmt/core.h>

#include <algorithm>

#include "cli/solving/explanation.hpp"
#include "solver/explain/forcing_blocks.hpp"
#include "solver/sources/facts/cqa_writer.hpp"

namespace certus::cli {
namespace {

/// Each answer costs a pass over the data.
constexpr std::size_t most_explained_answers = 20;

Json describe_forcing(const Database& database, const ForcingBlocks& forcing, std::string_view what,
                      std::string& text) {
  text +=
      fmt::format("\nEvery repair of {} gives {}; {}:\n",
                  forcing.blocks.size() == 1 ? "this block"
                                             : "these " + counted(forcing.blocks.size(), "block"),
                  what, forcing.is_minimal ? "none can be left out" : "fewer may do");
  Json blocks = Json::array();
  for (const BlockId block : forcing.blocks) {
    Json& facts = blocks.emplace_back(Json::array());
    for (const FactId fact : database.blocks().facts(block)) {
      const std::string spelled = format_fact(database, fact);
      text += (facts.empty() ? "  " : "  or  ") + spelled;
      facts.push_back(spelled);
    }
    text += '\n';
  }
  return {{"blocks", std::move(blocks)}, {"minimal", forcing.is_minimal}};
}

Json describe_repair(const Database& database, const Repair& repair, std::string& text) {
  const Blocks& blocks = database.blocks();
  text += blocks.conflicting_count() == 0
              ? "\nThe data is its own only repair, and avoids the query.\n"
              : "\nA repair that avoids the query keeps these facts of the blocks in conflict:\n";
  Json choices = Json::array();
  for (const BlockId block : blocks.ids()) {
    if (blocks.facts(block).size() == 1) continue;
    const std::string spelled = format_fact(database, repair[block]);
    text += "  " + spelled + '\n';
    choices.push_back(spelled);
  }
  return {{"choices", std::move(choices)}};
}

}  // namespace

void explain_verdict(const Instance& instance, const Verdict& verdict, const Budget& budget,
                     SolveReport& report) {
  const Database& database = instance.database;
  if (verdict.answer == Answer::not_certain) {
    report.json["explanation"] =
        describe_repair(database, std::get<Repair>(verdict.evidence), report.text);
  } else if (verdict.answer == Answer::certain) {
    const auto forcing = minimal_forcing_blocks(instance.query, database, verdict.evidence, budget);
    report.json["explanation"] = describe_forcing(database, forcing, "a solution", report.text);
  }
}

void explain_answers(const Instance& instance, const Tuples& answers, const Budget& budget,
                     SolveReport& report) {
  const Database& database = instance.database;
  Json& explanations = report.json["explanations"] = Json::array();
  for (std::size_t i = 0; i < answers.count && explanations.size() < most_explained_answers; ++i) {
    if (std::ranges::count(answers[i], null_element) > 0) continue;
    const Query bound = bind_head(instance.query, answers[i], database.dictionary());
    const Verdict verdict = solve(bound, database, {.want_evidence = true, .budget = budget});
    if (verdict.answer != Answer::certain) break;
    const Json answer = tuple_json(answers[i], database.dictionary());
    const std::string what = answer.dump(-1, ' ', false, Json::error_handler_t::replace);
    const auto forcing = minimal_forcing_blocks(bound, database, verdict.evidence, budget);
    explanations.emplace_back(describe_forcing(database, forcing, what, report.text))["answer"] =
        answer;
  }
  if (explanations.size() < answers.count) {
    report.text += fmt::format(
        "\nNot explained: {}. To ask about one without a null, write its values into the query "
        "as constants.\n",
        counted(answers.count - explanations.size(), "answer"));
  }
}

void explain_verdict(const SolveRun& run, const Instance& instance, const Verdict& verdict,
                     SolveReport& report) {
  explain_verdict(instance, verdict, run.options.budget, report);
}

void explain_answers(const SolveRun& run, const Instance& instance, const Tuples& answers,
                     const Dictionary& /*spelling*/, SolveReport& report) {
  explain_answers(instance, answers, run.options.budget, report);
}

}  // namespace certus::cli
