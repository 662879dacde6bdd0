#include "solver/conflicts/unfold.hpp"

#include <absl/container/inlined_vector.h>

#include <algorithm>

namespace certus {

/// Its recursion is bounded by the size of the query: a helper's last rule, if it names just
/// another helper as the link of a chain does, is followed in a loop.
struct Unfolder::Search {
  const Unfolder& unfolder;
  std::size_t largest;
  Ticker& ticker;
  const Visit& visit;
  absl::InlinedVector<NodeId, 8> goals;
  absl::InlinedVector<FactId, 8> facts;
  Outcome outcome;

  void next_goal() {
    ticker.tick();
    if (goals.empty()) {
      auto sorted = facts;
      std::ranges::sort(sorted);
      outcome.stopped = !visit(sorted);
      return;
    }
    const NodeId goal = goals.back();
    goals.pop_back();
    if (unfolder.conflicts_.is_fact(goal)) {
      take_fact(fact_of(goal));
    } else {
      try_rules(goal);
    }
    goals.push_back(goal);
  }

  void take_fact(FactId fact) {
    const Blocks& blocks = *unfolder.conflicts_.blocks;
    for (const FactId other : facts) {
      if (blocks.block_of(other) != blocks.block_of(fact)) continue;
      if (other == fact) next_goal();
      return;
    }
    if (facts.size() == largest) {
      outcome.skipped_larger = true;
      return;
    }
    facts.push_back(fact);
    next_goal();
    facts.pop_back();
  }

  void try_rules(NodeId head) {
    const Conflicts& conflicts = unfolder.conflicts_;
    const std::size_t pending = goals.size();
    for (auto rules = unfolder.rules_for(head); !rules.empty() && !outcome.stopped;) {
      const Rule& rule = conflicts.rules[rules.front()];
      rules = rules.subspan(1);
      if (rules.empty() && !rule.is_binary() && rule.first != no_node &&
          !conflicts.is_fact(rule.first)) {
        rules = unfolder.rules_for(rule.first);
        continue;
      }
      if (rule.is_binary()) goals.push_back(rule.second);
      if (rule.first != no_node) goals.push_back(rule.first);
      next_goal();
      goals.resize(pending);
    }
  }
};

Unfolder::Unfolder(const Conflicts& conflicts)
    : conflicts_(conflicts), fact_count_(conflicts.blocks->fact_count()) {
  rules_by_head_ = Jagged<HeadSlot, RuleId>::gather(
      conflicts.node_count - fact_count_ + 1, [&](const auto& add) {
        for (const RuleId rule : conflicts.rules.ids()) add(slot(conflicts.rules[rule].head), rule);
      });
}

Unfolder::Outcome Unfolder::for_each_set(NodeId goal, std::size_t largest, Ticker& ticker,
                                         const Visit& visit) const {
  Search search{*this, largest, ticker, visit, {goal}};
  search.next_goal();
  return search.outcome;
}

Solutions unfold_solutions(const Conflicts& conflicts, const Budget& budget) {
  Solutions solutions;
  Ticker ticker(budget);
  Unfolder(conflicts).for_each_set(query_holds, SIZE_MAX, ticker, [&](std::span<const FactId> set) {
    solutions.add(set);
    budget.check_memory(16 * (solutions.size() + solutions.items().size()), "listing solutions");
    return true;
  });
  return solutions;
}

Evaluation evaluate(const Conflicts& conflicts, const Repair& repair) {
  Evaluation result{std::vector<bool>(conflicts.node_count)};
  for (const FactId fact : repair) result.holds[raw(fact)] = true;
  const auto holds = [&](NodeId node) { return node == no_node || result.holds[raw(node)]; };
  for (const Rule& rule : conflicts.rules) {
    if (!holds(rule.first) || !holds(rule.second)) continue;
    if (rule.head == query_holds) {
      result.query_held = true;
    } else {
      result.holds[raw(rule.head)] = true;
    }
  }
  return result;
}

}  // namespace certus
