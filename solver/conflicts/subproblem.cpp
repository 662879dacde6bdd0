#include "solver/conflicts/subproblem.hpp"

#include <algorithm>

#include "solver/base/assert.hpp"
#include "solver/base/union_find.hpp"

namespace certus {

Subproblem Extractor::extract(std::span<const FactId> facts, std::span<const Rule> rules) {
  CERTUS_ASSERT(std::ranges::is_sorted(facts));
  Subproblem part;
  auto blocks = std::make_shared<Blocks>();
  part.origins.reserve(facts.size());
  std::size_t block_start = 0;
  for (std::size_t i = 0; i < facts.size(); ++i) {
    names_[node_of(facts[i])] = part.origins.add(node_of(facts[i]));
    if (i + 1 == facts.size() ||
        whole_.blocks->block_of(facts[i + 1]) != whole_.blocks->block_of(facts[i])) {
      blocks->add(i + 1 - block_start);
      block_start = i + 1;
    }
  }
  const auto name = [&](NodeId node) {
    if (node == no_node) return node;
    CERTUS_ASSERT(names_[node] != no_node || !whole_.is_fact(node));
    if (names_[node] == no_node) names_[node] = part.origins.add(node);
    return names_[node];
  };
  part.conflicts.rules.reserve(rules.size());
  for (const Rule& rule : rules) {
    part.conflicts.rules.push_back({name(rule.head), name(rule.first), name(rule.second)});
  }
  for (const NodeId node : part.origins) names_[node] = no_node;
  part.conflicts.blocks = std::move(blocks);
  part.conflicts.node_count = part.origins.size();
  part.conflicts.shapes.emplace_back();
  return part;
}

Components split_into_components(const Residual& residual) {
  const Conflicts& conflicts = residual.conflicts;
  const Blocks& blocks = *conflicts.blocks;
  UnionFind<NodeId> sets(conflicts.node_count);
  for (std::size_t i = 1; i < residual.facts.size(); ++i) {
    const FactId previous = residual.facts[i - 1];
    const FactId fact = residual.facts[i];
    if (blocks.block_of(previous) == blocks.block_of(fact)) {
      sets.join(node_of(previous), node_of(fact));
    }
  }
  for (const Rule& rule : conflicts.rules) {
    if (rule.second != no_node) sets.join(rule.first, rule.second);
    if (rule.head != query_holds) sets.join(rule.first, rule.head);
  }
  const auto roots = std::move(sets).names();
  IdVector<NodeId, ComponentId> components(conflicts.node_count);
  std::size_t count = 0;
  for (const FactId fact : residual.facts) {
    if (roots[node_of(fact)] == node_of(fact))
      components[node_of(fact)] = to_id<ComponentId>(count++);
  }
  const auto add_facts = [&](const auto& add) {
    for (const FactId fact : residual.facts) add(components[roots[node_of(fact)]], fact);
  };
  const auto add_rules = [&](const auto& add) {
    for (const RuleId rule : conflicts.rules.ids()) {
      add(components[roots[conflicts.rules[rule].first]], rule);
    }
  };
  return {Jagged<ComponentId, FactId>::gather(count, add_facts),
          Jagged<ComponentId, RuleId>::gather(count, add_rules)};
}

}  // namespace certus
