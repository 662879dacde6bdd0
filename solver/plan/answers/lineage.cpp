// A search from the candidate collects its rules, and marks nodes with the candidate, so that no
// marks need clearing. The candidate becomes the query, and certain nodes drop out of the bodies.

#include "solver/plan/answers/lineage.hpp"

#include <algorithm>
#include <utility>

#include "solver/base/assert.hpp"

namespace certus {

LineageBuilder::LineageBuilder(const Conflicts& conflicts, const CertainNodes* certain)
    : conflicts_(conflicts),
      certain_(certain),
      unfolder_(conflicts),
      extractor_(conflicts),
      reached_for_(conflicts.node_count, no_node) {}

Lineage LineageBuilder::build(NodeId goal) {
  CERTUS_ASSERT(!conflicts_.is_fact(goal));
  Lineage lineage{goal};
  std::vector<NodeId> helpers{goal};
  std::vector<FactId> facts;
  for (std::size_t i = 0; i < helpers.size(); ++i) {
    for (const RuleId id : unfolder_.rules_for(helpers[i])) {
      lineage.rules.push_back(id);
      for (const NodeId node : {conflicts_.rules[id].first, conflicts_.rules[id].second}) {
        if (is_given(node) || reached_for_[node] == goal) continue;
        reached_for_[node] = goal;
        if (conflicts_.is_fact(node)) {
          facts.push_back(fact_of(node));
        } else {
          helpers.push_back(node);
        }
      }
    }
  }
  std::ranges::sort(lineage.rules);
  std::vector<Rule> rules;
  rules.reserve(lineage.rules.size());
  for (const RuleId id : lineage.rules) {
    Rule rule = conflicts_.rules[id];
    if (rule.head == goal) rule.head = query_holds;
    if (is_given(rule.second)) rule.second = no_node;
    if (is_given(rule.first)) rule.first = std::exchange(rule.second, no_node);
    rules.push_back(rule);
  }
  lineage.part = extractor_.extract(with_alternatives(std::move(facts)), rules);
  return lineage;
}

std::vector<FactId> LineageBuilder::with_alternatives(std::vector<FactId> mentioned) const {
  std::ranges::sort(mentioned);
  std::vector<FactId> facts;
  for (auto next = mentioned.begin(); next != mentioned.end();) {
    const auto block = conflicts_.blocks->facts(conflicts_.blocks->block_of(*next));
    const auto is_in_block = [&] { return next != mentioned.end() && block.contains(*next); };
    for (const FactId fact : block) {
      facts.push_back(fact);
      if (is_in_block() && *next == fact) {
        ++next;
      } else if (certain_ != nullptr) {
        break;
      }
    }
    while (is_in_block()) facts.push_back(*next++);
  }
  return facts;
}

}  // namespace certus
