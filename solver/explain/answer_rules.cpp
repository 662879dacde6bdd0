#include "solver/explain/answer_rules.hpp"

#include "solver/base/assert.hpp"

namespace certus {

Candidates as_candidates(Conflicts conflicts) {
  std::size_t count = 0;
  for (Rule& rule : conflicts.rules) {
    if (rule.head != query_holds) continue;
    rule.head = to_id<NodeId>(conflicts.node_count);
    count = 1;
  }
  conflicts.node_count += count;
  return {std::move(conflicts), count};
}

RowCounts row_counts(const Instance& instance) {
  CERTUS_ASSERT(instance.origins != nullptr);
  RowCounts counts(instance.database.fact_count());
  for (const FactId fact : counts.ids()) {
    counts[fact] = static_cast<std::uint32_t>(instance.origins->row_count(fact));
  }
  return counts;
}

}  // namespace certus
