// A candidate is a centre and three arms, each a word of moves. The search is best first, by the
// number of moves plus the number of broken conditions. A node stores only its last move, and its
// draft is built again when its turn comes.
//
// The join is the costly test. A new candidate gets it at once only if it passes all the cheap
// ones; the others get it when they are about to be extended, which most never are.

#include "solver/dichotomy/gadgets/gadget_search.hpp"

#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <functional>
#include <queue>

#include "solver/base/assert.hpp"
#include "solver/base/random.hpp"
#include "solver/dichotomy/classes/minimal_query.hpp"
#include "solver/dichotomy/gadgets/stray_solutions.hpp"

namespace certus {
namespace {

class BestFirstSearch {
 public:
  /// Gets each candidate that the join does not rule out, once, and says whether to go on.
  using Visit = std::function<bool(const Draft&, bool is_gadget)>;

  BestFirstSearch(const FlatQuery& query, std::uint64_t effort, const Budget& budget, Visit visit)
      : query_(query),
        budget_(budget),
        effort_(effort),
        steps_(budget, effort),
        strays_(query, steps_),
        parent_(query),
        child_(query),
        visit_(std::move(visit)) {}

  SearchExtent run() {
    try {
      add_centres();
      while (goes_on_ && !queue_.empty()) {
        const NodeId next = queue_.top().second;
        queue_.pop();
        expand(next);
      }
      extent_.exhausted = goes_on_;
    } catch (const StepLimitReached&) {
      extent_.exhausted = false;
    }
    extent_.steps = steps_.spent();
    return extent_;
  }

 private:
  enum class NodeId : std::uint32_t {};

  struct Node {
    /// None for a centre.
    NodeId parent = no_id<NodeId>;
    std::uint32_t move = 0;
    /// The arm that the move extends; for a centre, its other move.
    std::uint32_t arm_or_move = 0;
    bool is_joined = false;
  };

  /// What setting up a candidate costs, beyond its values.
  static constexpr std::uint64_t steps_per_candidate = 32;
  static constexpr std::size_t bytes_per_node = 96;

  void add_centres() {
    const auto& moves = query_.moves;
    for (std::uint32_t right = 0; right < moves.size(); ++right) {
      for (std::uint32_t left = 0; left <= right && goes_on_; ++left) {
        steps_.spend(1);
        if (child_.start(moves[left], moves[right])) consider({no_id<NodeId>, left, right}, 0);
      }
    }
  }

  void expand(NodeId id) {
    const std::size_t length = rebuild(id);
    if (!nodes_[id].is_joined) {
      if (strays_.worst_in(parent_, false) == Strays::within_a_copy) return;
      goes_on_ = visit_(parent_, false);
    }
    for (std::uint32_t arm = 0; arm < port_count && goes_on_; ++arm) {
      const DraftFact& tip = parent_.facts()[parent_.ends()[arm]];
      if (tip.key_length == tip.arity) continue;
      steps_.spend(query_.moves.size());
      const std::uint64_t other_arms =
          arm_hashes_[0] + arm_hashes_[1] + arm_hashes_[2] - arm_hashes_[arm];
      for (std::uint32_t move = 0; move < query_.moves.size() && goes_on_; ++move) {
        if (query_.entry(query_.moves[move]).relation != tip.relation) continue;
        // The arms can grow in any order. Two candidates with one hash would only hide one of them.
        steps_.spend(steps_per_candidate);
        if (!seen_.insert(other_arms + hash_after(arm_hashes_[arm], move)).second) continue;
        child_.assign(parent_);
        if (child_.extend(arm, query_.moves[move])) consider({id, move, arm}, length + 1);
      }
    }
  }

  static std::uint64_t hash_after(std::uint64_t hash, std::uint64_t item) {
    return Random(hash + item).next();
  }

  /// Builds the node's draft in `parent_`, and returns the length of its arms together.
  std::size_t rebuild(NodeId id) {
    path_.clear();
    for (; nodes_[id].parent != no_id<NodeId>; id = nodes_[id].parent) path_.push_back(nodes_[id]);
    bool is_sound =
        parent_.start(query_.moves[nodes_[id].move], query_.moves[nodes_[id].arm_or_move]);
    for (std::size_t arm = 0; arm < port_count; ++arm) {
      arm_hashes_[arm] = hash_after(port_count * std::uint64_t{raw(id)}, arm);
    }
    for (auto node = path_.rbegin(); node != path_.rend(); ++node) {
      is_sound = parent_.extend(node->arm_or_move, query_.moves[node->move]) && is_sound;
      arm_hashes_[node->arm_or_move] = hash_after(arm_hashes_[node->arm_or_move], node->move);
    }
    is_sound = parent_.settle(steps_) && is_sound;
    CERTUS_ASSERT(is_sound);
    return path_.size();
  }

  /// Judges `child_`, which is the draft of `node`.
  void consider(Node node, std::size_t length) {
    steps_.spend(steps_per_candidate);
    if (++extent_.candidates % 4096 == 0) {
      budget_.check_memory((nodes_.size() + seen_.size()) * bytes_per_node / 2,
                           "gadget candidates");
      budget_.report("steps of the gadget search", steps_.spent(), effort_);
    }
    if (!child_.settle(steps_)) return;
    const auto facts = std::ranges::count_if(
        child_.facts(), [](const DraftFact& fact) { return fact.role != DraftRole::repeated; });
    extent_.most_facts = std::max<std::size_t>(extent_.most_facts, facts);
    std::size_t broken = child_.broken_end_count() + (child_.has_identifying_inner_keys() ? 0 : 1);
    if (broken == 0) {
      const Strays strays = strays_.worst_in(child_, true);
      if (strays == Strays::within_a_copy) return;
      node.is_joined = true;
      goes_on_ = visit_(child_, strays == Strays::none);
    }
    if (nodes_.size() == raw(no_id<NodeId>))
      throw LimitReached("there are too many gadget candidates");
    queue_.emplace(static_cast<std::uint32_t>(length + broken), nodes_.add(node));
  }

  using Entry = std::pair<std::uint32_t, NodeId>;

  const FlatQuery& query_;
  const Budget& budget_;
  std::uint64_t effort_;
  StepCounter steps_;
  StraySearch strays_;
  Draft parent_;
  Draft child_;
  Visit visit_;
  bool goes_on_ = true;
  SearchExtent extent_;
  IdVector<NodeId, Node> nodes_;
  /// The lowest score first, and among equals the oldest.
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
  absl::flat_hash_set<std::uint64_t> seen_;
  std::vector<Node> path_;
  std::array<std::uint64_t, port_count> arm_hashes_{};
};

}  // namespace

GadgetOutcome find_gadget(const FlatQuery& query, const Query& named_unlike, std::uint64_t effort,
                          const Budget& budget) {
  GadgetOutcome outcome;
  outcome.extent = BestFirstSearch(query, effort, budget, [&](const Draft& draft, bool is_gadget) {
                     if (is_gadget) outcome.gadget = draft.to_gadget(named_unlike);
                     return !is_gadget;
                   }).run();
  return outcome;
}

std::vector<Gadget> gadget_candidates(const Query& query, std::size_t count, const Budget& budget) {
  constexpr std::uint64_t steps_per_result = 20'000;
  std::vector<Gadget> candidates;
  const std::optional<MinimalQuery> minimal = minimised(query, budget);
  if (!minimal || count == 0) return candidates;
  const FlatQuery flat = FlatQuery::of_union({&minimal->query, 1});
  BestFirstSearch(flat, (count + 10) * steps_per_result, budget, [&](const Draft& draft, bool) {
    candidates.push_back(draft.to_gadget(query));
    return candidates.size() < count;
  }).run();
  return candidates;
}

}  // namespace certus
