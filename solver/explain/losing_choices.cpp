// Starts from a whole repair and frees one block after another, unless that lets a solution in.
//
// The facts of free blocks may all hold, and what else may hold follows by propagation, which is
// undone if the block has to stay. Propagation overlooks that a solution cannot have two facts of
// one block. So when it reaches the query, a search among the rules that fired has the last word.

#include <algorithm>
#include <utility>

#include "solver/base/assert.hpp"
#include "solver/explain/choices.hpp"

namespace certus {
namespace {

class PartialRepair {
 public:
  PartialRepair(const Conflicts& conflicts, const Repair& repair, Ticker& ticker)
      : conflicts_(conflicts),
        ticker_(ticker),
        uses_(Jagged<NodeId, RuleId>::gather(conflicts.node_count,
                                             [&](const auto& add) { list_uses(add); })),
        may_hold_(conflicts.node_count),
        last_fired_(conflicts.node_count, no_id<RuleId>),
        fired_before_(conflicts.rules.size()) {
    for (const FactId fact : repair) waiting_.push_back(node_of(fact));
    [[maybe_unused]] const bool has_solution = propagate();
    CERTUS_ASSERT(!has_solution);
  }

  /// Changes nothing if some repair would then have the query.
  bool try_to_free(BlockId block) {
    for (const FactId fact : conflicts_.blocks->facts(block)) waiting_.push_back(node_of(fact));
    if (!propagate()) return true;
    waiting_.clear();
    for (const NodeId node : new_nodes_) may_hold_[node] = false;
    for (auto rule = new_rules_.rbegin(); rule != new_rules_.rend(); ++rule) {
      last_fired(conflicts_.rules[*rule].head) = fired_before_[*rule];
    }
    return false;
  }

 private:
  template <class Add>
  void list_uses(const Add& add) const {
    for (const RuleId id : conflicts_.rules.ids()) {
      const Rule& rule = conflicts_.rules[id];
      CERTUS_ASSERT(rule.first != no_node);
      add(rule.first, id);
      if (rule.is_binary()) add(rule.second, id);
    }
  }

  RuleId& last_fired(NodeId head) {
    return head == query_holds ? last_fired_for_query_ : last_fired_[head];
  }

  /// Returns whether a solution got in, and may then stop early.
  bool propagate() {
    new_nodes_.clear();
    new_rules_.clear();
    bool has_searched = false;
    while (!waiting_.empty()) {
      const NodeId node = waiting_.back();
      waiting_.pop_back();
      if (may_hold_[node]) continue;
      may_hold_[node] = true;
      new_nodes_.push_back(node);
      for (const RuleId id : uses_[node]) {
        ticker_.tick();
        const Rule& rule = conflicts_.rules[id];
        if (!may_hold_[rule.first] || (rule.is_binary() && !may_hold_[rule.second])) continue;
        fired_before_[id] = std::exchange(last_fired(rule.head), id);
        new_rules_.push_back(id);
        if (rule.head != query_holds) {
          waiting_.push_back(rule.head);
        } else if (!std::exchange(has_searched, true) && has_solution()) {
          return true;
        }
      }
    }
    return !new_rules_.empty() && has_solution();
  }

  /// Adds a fact to a solution, unless that has another of its block.
  bool admit(FactId fact, std::vector<FactId>& solution) const {
    const auto block = conflicts_.blocks->facts(conflicts_.blocks->block_of(fact));
    const auto known = std::ranges::find_if(solution, [&](FactId f) { return block.contains(f); });
    if (known != solution.end()) return *known == fact;
    solution.push_back(fact);
    return true;
  }

  /// Depth first, on a stack of its own, since chains of helpers are as long as the data.
  bool has_solution() {
    constexpr std::size_t none = SIZE_MAX;
    /// A linked list of the helpers that the solution still needs. Frames share its tails.
    struct Needed {
      NodeId helper;
      std::size_t next;
    };
    struct Frame {
      RuleId rule;
      std::size_t needed;
      std::size_t fact_count;
      std::size_t list_size;
    };
    if (last_fired_for_query_ == no_id<RuleId>) return false;
    std::vector<Frame> frames{{last_fired_for_query_, none, 0, 0}};
    std::vector<Needed> list;
    std::vector<FactId> solution;
    while (!frames.empty()) {
      ticker_.tick();
      const Frame frame = frames.back();
      frames.back().rule = fired_before_[frame.rule];
      if (frames.back().rule == no_id<RuleId>) frames.pop_back();
      solution.resize(frame.fact_count);
      list.resize(frame.list_size);
      const Rule& rule = conflicts_.rules[frame.rule];
      std::size_t needed = frame.needed;
      bool fits = true;
      for (const NodeId node : {rule.first, rule.is_binary() ? rule.second : no_node}) {
        if (conflicts_.is_fact(node)) {
          fits = fits && admit(fact_of(node), solution);
        } else if (node != no_node) {
          list.push_back({node, needed});
          needed = list.size() - 1;
        }
      }
      if (!fits) continue;
      if (needed == none) return true;
      frames.push_back(
          {last_fired_[list[needed].helper], list[needed].next, solution.size(), list.size()});
    }
    return false;
  }

  const Conflicts& conflicts_;
  Ticker& ticker_;
  Jagged<NodeId, RuleId> uses_;
  IdVector<NodeId, bool> may_hold_;
  /// For each head, a linked list of its rules whose bodies may hold.
  IdVector<NodeId, RuleId> last_fired_;
  RuleId last_fired_for_query_ = no_id<RuleId>;
  IdVector<RuleId, RuleId> fired_before_;
  std::vector<NodeId> waiting_;
  /// What the last propagation did.
  std::vector<NodeId> new_nodes_;
  std::vector<RuleId> new_rules_;
};

/// For each node, about how many solutions it is part of, and 0 only if none: the ways to derive
/// what it is joined with, on all paths to the query.
IdVector<NodeId, double> solutions_through(const Conflicts& conflicts) {
  constexpr double most = 1e100;
  IdVector<NodeId, double> ways(conflicts.node_count);
  std::fill_n(ways.begin(), conflicts.blocks->fact_count(), 1);
  const auto second_ways = [&](const Rule& rule) {
    return rule.is_binary() ? ways[rule.second] : 1;
  };
  for (const Rule& rule : conflicts.rules) {
    if (rule.head == query_holds) continue;
    ways[rule.head] = std::min(most, ways[rule.head] + ways[rule.first] * second_ways(rule));
  }
  IdVector<NodeId, double> through(conflicts.node_count);
  const auto add = [&](NodeId node, double count) {
    through[node] = std::min(most, through[node] + count);
  };
  for (auto rule = conflicts.rules.rbegin(); rule != conflicts.rules.rend(); ++rule) {
    const double above = rule->head == query_holds ? 1 : through[rule->head];
    add(rule->first, above * second_ways(*rule));
    if (rule->is_binary()) add(rule->second, above * ways[rule->first]);
  }
  return through;
}

}  // namespace

Choices losing_choices(const Conflicts& conflicts, Repair repair, const Budget& budget) {
  const Blocks& blocks = *conflicts.blocks;
  // Undoing can take quadratic time, and a longer explanation is better than a long wait.
  Ticker ticker(budget, (std::uint64_t{1} << 27) + 16 * conflicts.rules.size());
  const auto solutions = solutions_through(conflicts);
  std::vector<std::pair<double, BlockId>> order;
  for (const BlockId block : blocks.ids()) {
    if (blocks.facts(block).size() == 1) continue;
    double count = 0;
    for (const FactId fact : blocks.facts(block)) {
      count += solutions[node_of(fact)];
      // A fact in no solution is the best way out.
      if (solutions[node_of(fact)] == 0 && solutions[node_of(repair[block])] > 0)
        repair[block] = fact;
    }
    if (count > 0) order.emplace_back(count, block);
  }
  PartialRepair partial(conflicts, repair, ticker);
  // The blocks that go last stay, and a few that are in many solutions do the work of many others.
  std::ranges::sort(order);
  Choices choices;
  for (const auto& [count, block] : order) {
    try {
      if (choices.is_minimal && partial.try_to_free(block)) continue;
    } catch (const LimitReached&) {
      choices.is_minimal = false;
    }
    choices.facts.push_back(repair[block]);
  }
  std::ranges::sort(choices.facts);
  return choices;
}

}  // namespace certus
