#include "solver/plan/automatic.hpp"

#include <optional>

#include "solver/base/stage.hpp"
#include "solver/plan/components.hpp"
#include "solver/polynomial/matching.hpp"
#include "solver/polynomial/pair_simplifier.hpp"
#include "solver/polynomial/rule_simplifier.hpp"

namespace certus {
namespace {

template <class MakeEvidence>
Verdict settled(Answer answer, const char* method, const SearchContext& context,
                const MakeEvidence& make_evidence) {
  Verdict verdict{answer, method};
  if (context.options.want_evidence) verdict.evidence = make_evidence();
  return verdict;
}

std::vector<BlockId> blocks_holding(std::span<const FactId> facts, const Blocks& blocks) {
  std::vector<BlockId> found;
  for (const FactId fact : facts) {
    if (found.empty() || found.back() != blocks.block_of(fact))
      found.push_back(blocks.block_of(fact));
  }
  return found;
}

}  // namespace

Verdict solve_automatically(const JoinGroups& groups, bool use_matching,
                            const SearchContext& context) {
  const Budget& budget = context.options.budget;
  std::optional<Stage> stage(std::in_place, "simplification");
  const PairSimplifier simplifier(groups, budget);
  if (const auto emptied = simplifier.emptied_block()) {
    return settled(Answer::certain, "simplification", context, [&] {
      return simplifier.support({&*emptied, 1}, false);
    });
  }
  std::vector<FactId> facts = simplifier.live_facts();
  stage->note("{} facts left", facts.size());
  if (facts.empty()) {
    return settled(Answer::not_certain, "simplification", context,
                   [&] { return simplifier.choices(); });
  }

  Repair matched;
  if (use_matching) {
    stage.emplace("matching");
    auto result = match_blocks(groups, facts, budget);
    if (auto* violation = std::get_if<HallViolation>(&result)) {
      return settled(Answer::certain, "matching", context, [&] {
        Proof proof = simplifier.support(violation->blocks, false);
        proof.hall = std::move(*violation);
        return proof;
      });
    }
    matched = std::move(std::get<Saturating>(result).facts);
    if (std::get<Saturating>(result).is_clique_database) {
      return settled(Answer::not_certain, "matching", context, [&] {
        for (const BlockId block : matched.ids()) {
          if (matched[block] == no_id<FactId>) matched[block] = simplifier.choices()[block];
        }
        return std::move(matched);
      });
    }
  }

  stage.reset();
  const Residual residual{conflicts_among(groups, facts), std::move(facts)};
  const auto support = [&](std::span<const FactId> component, std::span<const RuleId>) {
    return simplifier.support(blocks_holding(component, *groups.blocks), true);
  };
  return decide_components({residual, simplifier.choices(), std::move(matched), support}, context);
}

Verdict solve_automatically(const Conflicts& conflicts, std::size_t atom_count,
                            const SearchContext& context) {
  std::optional<Stage> stage(std::in_place, "simplification");
  const RuleSimplifier simplifier(conflicts, context.options.budget);
  stage->note("{} rules, {} left", conflicts.rules.size(),
              simplifier.residual().conflicts.rules.size());
  stage.reset();
  const auto support = [&](std::span<const FactId> facts, std::span<const RuleId> rules) {
    return simplifier.support(facts, rules, atom_count);
  };
  if (simplifier.proves_certain()) {
    return settled(Answer::certain, "simplification", context, [&] { return support({}, {}); });
  }
  if (simplifier.residual().facts.empty()) {
    return settled(Answer::not_certain, "simplification", context,
                   [&] { return simplifier.choices(); });
  }
  return decide_components({simplifier.residual(), simplifier.choices(), {}, support}, context);
}

}  // namespace certus
