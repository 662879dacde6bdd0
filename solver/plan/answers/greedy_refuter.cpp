// A candidate with many witnesses holds in any random repair, and yet is often easy to avoid on
// purpose. This search works down from the candidate on the shared rules, and copies nothing. To
// make a helper fail it makes one node of each rule fail, and a fact can fail while its block has
// another to keep. It undoes a helper that it cannot finish, but never revises an earlier choice.
//
// One long disjunction may be assumed to fail without being walked. That is right if it lists no
// whole block, and if each block that the search has touched can keep a fact outside it.

#include "solver/plan/answers/greedy_refuter.hpp"

#include <algorithm>

#include "solver/base/parallel.hpp"
#include "solver/plan/answers/disjunctions.hpp"

namespace certus {
namespace {

class GreedyRefuter {
 public:
  GreedyRefuter(const Conflicts& conflicts, const Unfolder& unfolder, const CertainNodes& certain,
                const LongDisjunctions& disjunctions)
      : conflicts_(conflicts),
        blocks_(*conflicts.blocks),
        unfolder_(unfolder),
        certain_(certain),
        disjunctions_(disjunctions),
        marks_(conflicts.node_count) {}

  bool refutes(NodeId goal) {
    const bool found = make_fail(goal) && assumption_fits();
    undo(0);
    for (const NodeId node : stuck_) marks_[node] = Mark::none;
    stuck_.clear();
    return found;
  }

  [[nodiscard]] std::size_t steps() const { return steps_; }

 private:
  /// A helper that is stuck is not tried again for this candidate.
  enum class Mark : std::uint8_t { none, fails, stuck };

  [[nodiscard]] bool fails(NodeId node) const {
    return node != no_node && marks_[node] == Mark::fails;
  }

  void mark_failing(NodeId node) {
    marks_[node] = Mark::fails;
    trail_.push_back(node);
  }

  void undo(std::size_t size) {
    for (; trail_.size() > size; trail_.pop_back()) {
      marks_[trail_.back()] = Mark::none;
      if (trail_.back() == assumed_) assumed_ = no_node;
    }
  }

  /// Whether the fact's block has another that need not fail, and that `is_free` accepts.
  template <class IsFree>
  bool has_alternative(FactId fact, const IsFree& is_free) {
    const auto facts = blocks_.facts(blocks_.block_of(fact));
    for (std::size_t i = facts.size(); i-- > 0; ++steps_) {
      if (facts[i] != fact && !fails(node_of(facts[i])) && is_free(facts[i])) return true;
    }
    return false;
  }

  [[nodiscard]] bool can_assume(NodeId helper) const {
    return assumed_ == no_node && disjunctions_.is_avoidable(helper);
  }

  bool make_fail(NodeId node) {
    if (certain_.holds(node)) return false;
    if (marks_[node] != Mark::none) return fails(node);
    if (conflicts_.is_fact(node)) {
      if (!has_alternative(fact_of(node), [](FactId) { return true; })) return false;
    } else if (can_assume(node)) {
      assumed_ = node;
    } else {
      return make_helper_fail(node);
    }
    mark_failing(node);
    return true;
  }

  /// Follows the links of a chain in a loop.
  bool make_helper_fail(NodeId helper) {
    const std::size_t start = trail_.size();
    for (NodeId link = helper; link != no_node;) {
      mark_failing(link);
      auto rules = unfolder_.rules_for(link);
      link = link_before(rules);
      if (link != no_node) rules = rules.first(rules.size() - 1);
      if (!make_rules_fail(rules, true) || !make_rules_fail(rules, false)) {
        undo(start);
        marks_[helper] = Mark::stuck;
        stuck_.push_back(helper);
        return false;
      }
    }
    return true;
  }

  /// The helper that the last rule names alone, if it still has to be walked.
  [[nodiscard]] NodeId link_before(std::span<const RuleId> rules) const {
    const Rule& last = conflicts_.rules[rules.back()];
    const bool is_link = !last.is_binary() && !conflicts_.is_fact(last.first) &&
                         !certain_.holds(last.first) && marks_[last.first] == Mark::none &&
                         !can_assume(last.first);
    return is_link ? last.first : no_node;
  }

  /// Rules that leave no choice are `forced`, and go first.
  bool make_rules_fail(std::span<const RuleId> rules, bool forced) {
    steps_ += rules.size();
    return std::ranges::all_of(rules, [&](RuleId id) {
      const Rule& rule = conflicts_.rules[id];
      if (forced != (certain_.holds(rule.first) || certain_.holds(rule.second))) return true;
      return fails(rule.second) || make_fail(rule.first) || make_fail(rule.second);
    });
  }

  bool assumption_fits() {
    const auto is_outside = [&](FactId fact) { return !disjunctions_.lists(assumed_, fact); };
    return assumed_ == no_node || std::ranges::all_of(trail_, [&](NodeId node) {
             return !conflicts_.is_fact(node) || has_alternative(fact_of(node), is_outside);
           });
  }

  const Conflicts& conflicts_;
  const Blocks& blocks_;
  const Unfolder& unfolder_;
  const CertainNodes& certain_;
  const LongDisjunctions& disjunctions_;
  IdVector<NodeId, Mark> marks_;
  std::vector<NodeId> trail_;
  std::vector<NodeId> stuck_;
  NodeId assumed_ = no_node;
  std::size_t steps_ = 0;
};

}  // namespace

void drop_greedily_refuted(std::vector<CandidateId>& open, const Candidates& candidates,
                           const Unfolder& unfolder, const CertainNodes& certain,
                           const Budget& budget) {
  const Conflicts& conflicts = candidates.conflicts;
  const LongDisjunctions disjunctions(conflicts, unfolder);
  const std::size_t task_count = std::clamp<std::size_t>(open.size() / 32, 1, 16);
  // Lineages that overlap more than this are better refuted together, by one repair.
  constexpr std::size_t steps_per_rule = 64;
  const std::size_t most_steps = steps_per_rule * conflicts.rules.size() / task_count;
  parallel_for(task_count, [&](std::size_t task) {
    GreedyRefuter refuter(conflicts, unfolder, certain, disjunctions);
    const std::size_t end = (task + 1) * open.size() / task_count;
    for (std::size_t i = task * open.size() / task_count; i < end; ++i) {
      if (refuter.steps() > most_steps || (i % 64 == 0 && budget.expired())) return;
      if (refuter.refutes(candidates.node(open[i]))) open[i] = no_id<CandidateId>;
    }
  });
  std::erase(open, no_id<CandidateId>);
}

}  // namespace certus
