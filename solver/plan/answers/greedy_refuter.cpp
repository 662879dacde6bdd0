// A candidate with many witnesses holds in any random repair, and yet is often easy to avoid on
// purpose. This search works down from the candidate on the shared rules, and copies nothing. To
// make a helper fail it makes one node of each rule fail, and a fact can fail while its block has
// another to keep. It undoes a helper that it cannot finish, but never revises an earlier choice.
//
// One long disjunction may be assumed to fail without being walked. That is right if it lists no
// whole block, and if each block that the search has touched can keep a fact outside it.

#include "solver/plan/answers/greedy_refuter.hpp"

#include <algorithm>
#include <iterator>
#include <optional>

#include "solver/base/assert.hpp"
#include "solver/base/parallel.hpp"
#include "solver/plan/answers/disjunctions.hpp"

namespace certus {
namespace {

/// All that the search asks about a node, in one byte and so in one load.
struct NodeState {
  bool is_certain : 1 = false;
  bool begins_block : 1 = false;
  bool ends_block : 1 = false;
  bool can_be_assumed : 1 = false;
  bool fails : 1 = false;
  /// A helper that is stuck is not tried again for this candidate.
  bool is_stuck : 1 = false;
};

/// What the searches share.
struct GreedyProblem {
  GreedyProblem(const Conflicts& conflicts, const CertainNodes& certain, bool may_assume)
      : fact_count(conflicts.blocks->fact_count()),
        bodies(conflicts),
        states(conflicts.node_count) {
    if (may_assume) disjunctions.emplace(conflicts, bodies);
    for (const NodeId node : states.ids()) {
      states[node].is_certain = certain.holds(node);
      states[node].can_be_assumed =
          may_assume && !conflicts.is_fact(node) && disjunctions->is_avoidable(node);
    }
    for (const BlockId block : conflicts.blocks->ids()) {
      states[node_of(conflicts.blocks->facts(block).front())].begins_block = true;
      states[node_of(conflicts.blocks->facts(block).back())].ends_block = true;
    }
  }

  std::size_t fact_count;
  HelperBodies bodies;
  std::optional<LongDisjunctions> disjunctions;
  IdVector<NodeId, NodeState> states;
};

class GreedyRefuter {
 public:
  explicit GreedyRefuter(const GreedyProblem& problem)
      : problem_(problem), states_(problem.states) {}

  bool refutes(NodeId goal) {
    undo(0);
    for (const NodeId node : stuck_) states_[node].is_stuck = false;
    stuck_.clear();
    return make_fail(goal) && assumption_fits();
  }

  /// Requires that the last search succeeded, and assumed nothing.
  std::vector<FactId> changes_to(const Repair& base, const Blocks& blocks) {
    CERTUS_ASSERT(assumed_ == no_node);
    std::vector<FactId> changes;
    for (const NodeId node : trail_) {
      if (!is_fact(node) || base[blocks.block_of(fact_of(node))] != fact_of(node)) continue;
      changes.push_back(fact_of(alternative(node, [](NodeId) { return true; })));
    }
    return changes;
  }

  [[nodiscard]] std::size_t steps() const { return steps_; }

 private:
  using Body = HelperBodies::Body;

  [[nodiscard]] bool is_fact(NodeId node) const { return raw(node) < problem_.fact_count; }

  void mark_failing(NodeId node) {
    states_[node].fails = true;
    trail_.push_back(node);
  }

  void undo(std::size_t size) {
    for (; trail_.size() > size; trail_.pop_back()) {
      states_[trail_.back()].fails = false;
      if (trail_.back() == assumed_) assumed_ = no_node;
    }
  }

  /// Another fact of the block that need not fail and that `is_free` accepts, or `no_node`.
  template <class IsFree>
  NodeId alternative(NodeId fact, const IsFree& is_free) {
    for (NodeId other = fact; !states_[other].ends_block; ++steps_) {
      other = NodeId{raw(other) + 1};
      if (!states_[other].fails && is_free(other)) return other;
    }
    for (NodeId other = fact; !states_[other].begins_block; ++steps_) {
      other = NodeId{raw(other) - 1};
      if (!states_[other].fails && is_free(other)) return other;
    }
    return no_node;
  }

  bool make_fail(NodeId node) {
    const NodeState state = states_[node];
    if (state.fails || state.is_certain || state.is_stuck) return state.fails;
    if (is_fact(node)) {
      if (alternative(node, [](NodeId) { return true; }) == no_node) return false;
    } else if (state.can_be_assumed && assumed_ == no_node) {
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
      auto bodies = problem_.bodies[link];
      link = is_link_to_walk(bodies.back()) ? bodies.back().first : no_node;
      if (link != no_node) bodies = bodies.first(bodies.size() - 1);
      if (!make_all_fail(bodies)) {
        undo(start);
        states_[helper].is_stuck = true;
        stuck_.push_back(helper);
        return false;
      }
    }
    return true;
  }

  [[nodiscard]] bool is_link_to_walk(const Body& body) const {
    if (body.second != no_node || is_fact(body.first)) return false;
    const NodeState state = states_[body.first];
    return !state.fails && !state.is_certain && !state.is_stuck &&
           !(state.can_be_assumed && assumed_ == no_node);
  }

  /// Bodies that leave no choice go first.
  bool make_all_fail(std::span<const Body> bodies) {
    steps_ += bodies.size();
    bool has_choices = false;
    for (const auto [first, second] : bodies) {
      if (second == no_node || states_[second].is_certain) {
        if (!make_fail(first)) return false;
      } else if (states_[first].is_certain) {
        if (!make_fail(second)) return false;
      } else {
        has_choices = true;
        if (!is_fact(second)) problem_.bodies.prefetch_bounds(second);
      }
    }
    if (!has_choices) return true;
    constexpr std::size_t ahead = 8;
    for (std::size_t i = 0; i < bodies.size(); ++i) {
      const NodeId later = i + ahead < bodies.size() ? bodies[i + ahead].second : no_node;
      if (later != no_node && !is_fact(later)) __builtin_prefetch(problem_.bodies[later].data());
      const auto [first, second] = bodies[i];
      if (second == no_node || states_[second].fails) continue;
      if (!make_fail(first) && !make_fail(second)) return false;
    }
    return true;
  }

  bool assumption_fits() {
    const auto is_outside = [&](NodeId fact) {
      return !problem_.disjunctions->lists(assumed_, fact_of(fact));
    };
    return assumed_ == no_node || std::ranges::all_of(trail_, [&](NodeId node) {
             return !is_fact(node) || alternative(node, is_outside) != no_node;
           });
  }

  const GreedyProblem& problem_;
  IdVector<NodeId, NodeState> states_;
  /// The nodes that fail.
  std::vector<NodeId> trail_;
  std::vector<NodeId> stuck_;
  NodeId assumed_ = no_node;
  std::size_t steps_ = 0;
};

}  // namespace

std::vector<GreedyRefutation> refute_greedily(std::span<const CandidateId> open,
                                              const Candidates& candidates,
                                              const CertainNodes& certain, const Repair* base,
                                              const Budget& budget) {
  const Conflicts& conflicts = candidates.conflicts;
  const GreedyProblem problem(conflicts, certain, base == nullptr);
  const std::size_t task_count = std::clamp<std::size_t>(open.size() / 32, 1, 8);
  // Lineages that overlap more than this are better refuted together, by one repair. That also
  // keeps a certificate short.
  const std::size_t steps_per_rule = base == nullptr ? 64 : 4;
  const std::size_t most_steps = steps_per_rule * conflicts.rules.size() / task_count;
  std::vector<std::vector<GreedyRefutation>> found(task_count);
  parallel_for(task_count, [&](std::size_t task) {
    GreedyRefuter refuter(problem);
    std::vector<GreedyRefutation> own;
    const std::size_t end = (task + 1) * open.size() / task_count;
    for (std::size_t i = task * open.size() / task_count; i < end; ++i) {
      if (refuter.steps() > most_steps || (i % 64 == 0 && budget.expired())) break;
      if (!refuter.refutes(candidates.node(open[i]))) continue;
      own.push_back({open[i]});
      if (base != nullptr) own.back().changes = refuter.changes_to(*base, *conflicts.blocks);
    }
    found[task] = std::move(own);
  });
  for (auto& more : std::span(found).subspan(1))
    std::ranges::move(more, std::back_inserter(found[0]));
  return std::move(found[0]);
}

}  // namespace certus
