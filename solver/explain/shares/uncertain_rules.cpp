#include "solver/explain/shares/uncertain_rules.hpp"

#include <algorithm>
#include <utility>

#include "solver/base/assert.hpp"

namespace certus {

IdVector<NodeId, std::uint32_t> count_paths(const Conflicts& conflicts, const CertainNodes& certain,
                                            std::span<const NodeId> goals) {
  const auto most = static_cast<std::uint32_t>(goals.size());
  IdVector<NodeId, std::uint32_t> paths(conflicts.node_count);
  for (const NodeId goal : goals) paths[goal] = certain.holds(goal) ? 0 : 1;
  for (auto rule = conflicts.rules.rbegin(); rule != conflicts.rules.rend(); ++rule) {
    const std::uint32_t above = paths[rule->head];
    if (above == 0) continue;
    for (const NodeId node : {rule->first, rule->is_binary() ? rule->second : no_node}) {
      if (!certain.holds(node)) paths[node] = std::min(most, paths[node] + above);
    }
  }
  return paths;
}

JointLineage joint_lineage(const Conflicts& conflicts, const CertainNodes& certain,
                           std::span<const NodeId> goals) {
  const auto paths = count_paths(conflicts, certain, goals);
  std::vector<Rule> rules;
  for (Rule rule : conflicts.rules) {
    if (paths[rule.head] == 0) continue;
    if (certain.holds(rule.second)) rule.second = no_node;
    if (certain.holds(rule.first)) rule.first = std::exchange(rule.second, no_node);
    rules.push_back(rule);
  }
  const auto is_mentioned = [&](FactId fact) { return paths[node_of(fact)] > 0; };
  std::vector<FactId> facts;
  for (const BlockId block : conflicts.blocks->ids()) {
    const auto members = conflicts.blocks->facts(block);
    if (std::none_of(members.begin(), members.end(), is_mentioned)) continue;
    bool has_way_out = false;
    for (const FactId fact : members) {
      if (is_mentioned(fact) || !std::exchange(has_way_out, true)) facts.push_back(fact);
    }
  }
  JointLineage joint{Extractor(conflicts).extract(facts, rules)};
  IdVector<NodeId, NodeId> names(conflicts.node_count, no_node);
  for (const NodeId node : joint.part.origins.ids()) names[joint.part.origins[node]] = node;
  for (const NodeId goal : goals) {
    CERTUS_ASSERT(names[goal] != no_node);
    joint.goals.push_back(names[goal]);
  }
  return joint;
}

}  // namespace certus
