// A solution's facts keep the problem. Some may be spare, because every alternative to them leads
// to another solution; that is a question of certainty, but there is only one for each atom.

#include <algorithm>

#include "solver/base/stage.hpp"
#include "solver/conflicts/unfold.hpp"
#include "solver/explain/choices.hpp"

namespace certus {
namespace {

/// The facts in conflict of one solution: the fewest among the first solutions.
std::optional<std::vector<FactId>> choices_of_a_solution(const Conflicts& conflicts,
                                                         const Budget& budget) {
  const Blocks& blocks = *conflicts.blocks;
  std::optional<std::vector<FactId>> best;
  std::size_t tries_left = 1000;
  Ticker ticker(budget);
  Unfolder(conflicts).for_each_set(query_holds, SIZE_MAX, ticker, [&](std::span<const FactId> set) {
    std::vector<FactId> choices;
    for (const FactId fact : set) {
      if (blocks.facts(blocks.block_of(fact)).size() > 1) choices.push_back(fact);
    }
    if (!best || choices.size() < best->size()) best = std::move(choices);
    return best->size() > 1 && --tries_left > 0;
  });
  return best;
}

std::vector<FactId> facts_left_by(std::span<const FactId> choices, const Blocks& blocks) {
  std::vector<FactId> facts;
  auto next = choices.begin();
  for (const BlockId block : blocks.ids()) {
    if (next != choices.end() && blocks.block_of(*next) == block) {
      facts.push_back(*next++);
    } else {
      for (const FactId fact : blocks.facts(block)) facts.push_back(fact);
    }
  }
  return facts;
}

}  // namespace

std::optional<Choices> keeping_choices(const BooleanProblem& problem, const Conflicts& conflicts,
                                       const Budget& budget) {
  auto facts = choices_of_a_solution(conflicts, budget);
  if (!facts) return std::nullopt;
  Choices choices{std::move(*facts)};
  const HiddenStages hidden;
  try {
    // The problem is not certain, so the last choice is always needed.
    for (std::size_t i = choices.facts.size(); i-- > 0 && choices.facts.size() > 1;) {
      std::vector<FactId> fewer = choices.facts;
      fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(i));
      if (problem.decide(facts_left_by(fewer, problem.blocks()), budget).answer ==
          Answer::certain) {
        choices.facts = std::move(fewer);
      }
    }
  } catch (const LimitReached&) {
    choices.is_minimal = false;
  }
  return choices;
}

}  // namespace certus
