#include "solver/explain/shares/weights.hpp"

#include <utility>

#include "solver/base/assert.hpp"

namespace certus {

Weights::Weights(const Blocks& blocks, const RowCounts& counts)
    : blocks_(blocks), counts_(counts), totals_(blocks.block_count()) {
  CERTUS_ASSERT(counts.size() == blocks.fact_count());
  for (const FactId fact : blocks.facts()) {
    CERTUS_ASSERT(counts[fact] > 0);
    totals_[blocks.block_of(fact)] += counts[fact];
  }
}

RowCounts Weights::row_counts(const Subproblem& part) const {
  const Blocks& blocks = *part.conflicts.blocks;
  RowCounts counts(blocks.fact_count());
  for (const Rule& rule : part.conflicts.rules) {
    for (const NodeId node : {rule.first, rule.second}) {
      if (part.conflicts.is_fact(node)) counts[fact_of(node)] = 1;
    }
  }
  for (const BlockId block : blocks.ids()) {
    const auto facts = blocks.facts(block);
    std::uint32_t unmentioned = totals_[blocks_.block_of(part.origin(facts.front()))];
    for (const FactId fact : facts) unmentioned -= counts_[part.origin(fact)];
    for (const FactId fact : facts) {
      const bool is_mentioned = counts[fact] > 0;
      counts[fact] =
          counts_[part.origin(fact)] + (is_mentioned ? 0 : std::exchange(unmentioned, 0));
    }
    CERTUS_ASSERT(unmentioned == 0);
  }
  return counts;
}

Chances Weights::chances(const Subproblem& part) const {
  const RowCounts counts = row_counts(part);
  Chances chances(counts.size());
  for (const FactId fact : counts.ids()) {
    chances[fact] =
        static_cast<double>(counts[fact]) / totals_[blocks_.block_of(part.origin(fact))];
  }
  return chances;
}

}  // namespace certus
