// Grows the three arms one after the other, each breadth first, and visits no frontier that an
// earlier one subsumes. Every tip is tried as an end before it is extended, so no arm of the result
// could be shorter. That gives the last two conditions of niceness without searching for them.

#include "solver/dichotomy/tripaths/tripath_search.hpp"

#include <absl/container/flat_hash_map.h>
#include <absl/hash/hash.h>
#include <absl/types/span.h>
#include <fmt/core.h>

#include <algorithm>

#include "solver/base/assert.hpp"
#include "solver/dichotomy/classes/syntactic_class.hpp"
#include "solver/dichotomy/tripaths/frontier.hpp"

namespace certus {
namespace {

/// The frontiers reached while one arm grew, in the order of their discovery.
class FrontierTree {
 public:
  static constexpr std::size_t none = std::numeric_limits<std::size_t>::max();

  void clear() {
    cells_.clear();
    nodes_.clear();
    newest_by_outline_.clear();
  }

  /// False if an earlier frontier subsumes this one.
  bool add(Frontier frontier, std::size_t parent, Step step) {
    const std::size_t hash = absl::HashOf(absl::MakeConstSpan(frontier.outline));
    std::size_t& newest = newest_by_outline_.try_emplace(hash, none).first->second;
    for (std::size_t node = newest; node != none; node = nodes_[node].previous_alike) {
      if ((*this)[node].subsumes(frontier)) return false;
    }
    nodes_.push_back(
        {cells_.size(), frontier.outline.size(), frontier.records.size(), newest, parent, step});
    newest = nodes_.size() - 1;
    cells_.insert(cells_.end(), frontier.outline.begin(), frontier.outline.end());
    cells_.insert(cells_.end(), frontier.records.begin(), frontier.records.end());
    return true;
  }

  /// Valid until the next `add`.
  Frontier operator[](std::size_t node) const {
    const Node& found = nodes_[node];
    const Frontier::Cell* const start = cells_.data() + found.start;
    return {{start, found.outline_size}, {start + found.outline_size, found.records_size}};
  }

  [[nodiscard]] ArmWord word_to(std::size_t node) const {
    ArmWord word;
    for (; nodes_[node].parent != none; node = nodes_[node].parent) {
      word.push_back(nodes_[node].step);
    }
    std::ranges::reverse(word);
    return word;
  }

  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  [[nodiscard]] std::size_t bytes() const {
    return cells_.capacity() * sizeof(Frontier::Cell) + nodes_.capacity() * sizeof(Node);
  }

 private:
  struct Node {
    std::size_t start;
    std::size_t outline_size;
    std::size_t records_size;
    std::size_t previous_alike;
    std::size_t parent;
    Step step;
  };

  std::vector<Frontier::Cell> cells_;
  std::vector<Node> nodes_;
  absl::flat_hash_map<std::size_t, std::size_t> newest_by_outline_;
};

/// Requires a candidate that `TripathSearch` found with no extra solutions.
NiceTripath with_nice_elements(Tripath tripath) {
  IdVector<ElementId, bool> is_end_element(tripath.element_bound);
  IdVector<ElementId, std::size_t> key_occurrences(tripath.element_bound);
  for (const FactId fact : tripath.facts.ids()) {
    for (const ElementId element : tripath.key(fact)) ++key_occurrences[element];
  }
  NiceTripath nice;
  for (std::size_t i = 0; i < 3; ++i) {
    const std::span<const ElementId> key = tripath.key(tripath.ends[i]);
    for (const ElementId element : key) is_end_element[element] = true;
    const auto own = std::ranges::find_if(key, [&](ElementId element) {
      return std::cmp_equal(std::ranges::count(key, element), key_occurrences[element]);
    });
    CERTUS_ASSERT(own != key.end());
    nice.end_elements[i] = *own;
  }
  const std::array centre{tripath.d, tripath.e, tripath.f};
  for (std::size_t i = 0; i < 3; ++i) {
    const std::span<const ElementId> key = tripath.key(centre[i]);
    const auto escaped =
        std::ranges::find_if(key, [&](ElementId element) { return !is_end_element[element]; });
    CERTUS_ASSERT(escaped != key.end());
    nice.centre_elements[i] = *escaped;
  }
  nice.tripath = std::move(tripath);
  return nice;
}

}  // namespace

class TripathSearch::Arms {
 public:
  explicit Arms(const Budget& budget) : budget_(budget) {}

  /// Whether some most general candidate is a variable-nice tripath of this shape.
  bool exist(const TwoAtomQuery& query, CentreShape shape) {
    CERTUS_ASSERT(syntactic_case(query) == SyntacticCase::two_way_determined);
    if (query.arity() > FrontierBuilder::max_arity) {
      throw LimitReached(fmt::format("the search for tripaths is limited to arity {}",
                                     FrontierBuilder::max_arity));
    }
    if (!builder_.set_centre(query, shape, ExtraSolutions::allowed)) return false;
    // Where arms can wander for ever, the exact frontiers are many, as each recalls the keys on
    // its way. Forgetful ones are few and can prove "no", so the two searches take turns.
    std::size_t record_limit = 0;
    for (std::size_t effort = first_effort;; effort *= 2) {
      const Outcome exact = attempt(all_records, effort);
      if (exact != Outcome::stopped) return exact == Outcome::found;
      Outcome forgetful = Outcome::found;
      while (forgetful == Outcome::found && record_limit < effort) {
        forgetful = attempt(record_limit, 8 * effort);
        if (forgetful == Outcome::found) record_limit = 2 * record_limit + 1;
      }
      if (forgetful == Outcome::exhausted) return false;
    }
  }

  /// The arms of such a candidate that has no extra solutions.
  std::optional<ArmWords> solution_nice(const TwoAtomQuery& query, CentreShape shape) {
    if (!exist(query, shape) || !builder_.set_centre(query, shape, ExtraSolutions::forbidden) ||
        attempt(all_records, any_effort) != Outcome::found) {
      return std::nullopt;
    }
    return ArmWords{trees_[0].word_to(tips_[0]), trees_[1].word_to(tips_[1]),
                    trees_[2].word_to(tips_[2])};
  }

 private:
  static constexpr std::array order{CentralFact::d, CentralFact::e, CentralFact::f};

  static constexpr std::size_t all_records = std::numeric_limits<std::size_t>::max();
  static constexpr std::size_t first_effort = 64;
  static constexpr std::size_t any_effort = std::numeric_limits<std::size_t>::max() / 2;

  enum class Outcome { found, exhausted, stopped };

  /// Stops after expanding `effort` frontiers.
  Outcome attempt(std::size_t record_limit, std::size_t effort) {
    last_expansion_ = expansions_ + effort;
    // An arm that fails alone would otherwise fail again for each choice of the arms before it.
    for (const CentralFact& arm : order) {
      if (const Outcome alone = grow({&arm, 1}, record_limit); alone != Outcome::found)
        return alone;
    }
    return grow(order, record_limit);
  }

  Outcome grow(std::span<const CentralFact> arms, std::size_t record_limit) {
    arm_count_ = arms.size();
    record_limit_ = record_limit;
    for (std::size_t arm = 0; arm < arm_count_; ++arm) trees_[arm].clear();
    return builder_.start(arms) ? grow_from_result(0) : Outcome::exhausted;
  }

  /// Tries to complete the builder's result by this arm and those after it.
  Outcome grow_from_result(std::size_t arm) {
    if (arm == arm_count_) return Outcome::found;
    FrontierTree& tree = trees_[arm];
    std::size_t next = tree.size();
    tree.add(remembered(), FrontierTree::none, Step::forward);
    for (; next < tree.size(); ++next) {
      if (expansions_ == last_expansion_) return Outcome::stopped;
      check_budget();
      for (const Step step : {Step::forward, Step::backward}) {
        if (!builder_.extend(tree[next], step) || !tree.add(remembered(), next, step)) continue;
        tips_[arm] = tree.size() - 1;
        if (!builder_.end_arm(tree[tips_[arm]])) continue;
        if (const Outcome rest = grow_from_result(arm + 1); rest != Outcome::exhausted) return rest;
      }
    }
    return Outcome::exhausted;
  }

  [[nodiscard]] Frontier remembered() const {
    return builder_.result().with_newest_records(record_limit_);
  }

  void check_budget() {
    constexpr std::size_t interval = 64;
    if (expansions_++ % interval != 0) return;
    budget_.check();
    // A vector that grows holds its old and its doubled storage at once.
    budget_.check_memory(3 * (trees_[0].bytes() + trees_[1].bytes() + trees_[2].bytes()),
                         "the search for tripaths");
  }

  const Budget& budget_;
  FrontierBuilder builder_;
  std::array<FrontierTree, 3> trees_;
  std::array<std::size_t, 3> tips_{};
  std::size_t arm_count_ = 0;
  std::size_t record_limit_ = all_records;
  std::size_t expansions_ = 0;
  std::size_t last_expansion_ = 0;
};

TripathSearch::TripathSearch(const Budget& budget) : arms_(std::make_unique<Arms>(budget)) {}

TripathSearch::~TripathSearch() = default;

bool TripathSearch::admits_tripath(const TwoAtomQuery& query, CentreShape shape) {
  return arms_->exist(query, shape);
}

std::optional<NiceTripath> TripathSearch::find_nice_tripath(const TwoAtomQuery& query,
                                                            CentreShape shape) {
  const std::optional<ArmWords> words = arms_->solution_nice(query, shape);
  if (!words) return std::nullopt;
  return with_nice_elements(most_general_candidate(query, shape, *words));
}

QueryClass TripathSearch::class_of(const TwoAtomQuery& query) {
  if (const auto settled = syntactic_class(syntactic_case(query))) return *settled;
  if (admits_tripath(query, CentreShape::fork)) return QueryClass::fork_tripath;
  return admits_tripath(query, CentreShape::triangle) ? QueryClass::triangle_only
                                                      : QueryClass::no_tripath;
}

}  // namespace certus
