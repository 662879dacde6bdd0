// Hopcroft and Karp's algorithm, without recursion. Boost.Graph has only Edmonds's algorithm for
// general graphs, which is quadratic on these.
//
// Layers are distances to a free right vertex. So a search from the left goes straight to one, and
// the bulk of the work is breadth-first, where memory can be fetched ahead.

#include "solver/polynomial/hopcroft_karp.hpp"

#include <algorithm>
#include <utility>

#include "solver/polynomial/karp_sipser.hpp"

namespace certus {
namespace {

class HopcroftKarp {
 public:
  HopcroftKarp(const BipartiteGraph& graph, const Budget& budget)
      : edges_(graph.edges),
        reversed_(graph.reversed_edges()),
        ticker_(budget),
        partners_(match_greedily(edges_, reversed_, ticker_)),
        rights_(graph.right_count) {
    for (const LeftId left : partners_.ids()) {
      if (partners_[left] == no_id<RightId>) {
        free_.push_back(left);
      } else {
        rights_[partners_[left]].owner = left;
      }
    }
    queue_.reserve(graph.right_count);
  }

  LeftMatching run() && {
    while (!free_.empty()) {
      make_layers();
      for (const LeftId left : free_) {
        if (unseen_[left] != seen) return {{}, alternating_reach(left)};
      }
      for (const auto& [left, layer] : starts_) augment(left, layer);
      std::erase_if(free_, [&](LeftId left) { return partners_[left] != no_id<RightId>; });
    }
    return {std::move(partners_), {}};
  }

 private:
  static constexpr std::uint32_t no_layer = UINT32_MAX;
  static constexpr RightId seen{raw(no_id<RightId>) - 1};

  struct Right {
    LeftId owner = no_id<LeftId>;
    std::uint32_t layer = no_layer;
  };

  struct PathStep {
    LeftId left;
    std::uint32_t edges_tried = 0;
  };

  /// Ends when each free left vertex has a layer, or no more can get one.
  void make_layers() {
    queue_.clear();
    for (const RightId right : rights_.ids()) {
      rights_[right].layer = no_layer;
      if (rights_[right].owner == no_id<LeftId>) queue_.push_back(right);
    }
    unseen_ = partners_;
    starts_.clear();
    std::size_t next = 0;
    for (std::uint32_t layer = 0; next < queue_.size() && starts_.size() < free_.size(); ++layer) {
      for (const std::size_t end = queue_.size(); next < end; ++next) {
        prefetch_after(next);
        visit(queue_[next], layer);
      }
    }
  }

  [[gnu::always_inline]] void prefetch_after(std::size_t place) const {
    constexpr std::size_t ahead = 12;
    if (place + 3 * ahead >= queue_.size()) return;
    reversed_.prefetch_bounds(queue_[place + 3 * ahead]);
    __builtin_prefetch(&rights_[queue_[place + 2 * ahead]], 1);
    __builtin_prefetch(reversed_[queue_[place + 2 * ahead]].data());
    for (const LeftId left : reversed_[queue_[place + ahead]]) __builtin_prefetch(&unseen_[left]);
  }

  void visit(RightId right, std::uint32_t layer) {
    ticker_.tick();
    rights_[right].layer = layer;
    for (const LeftId left : reversed_[right]) {
      const RightId partner = std::exchange(unseen_[left], seen);
      if (partner < seen) queue_.push_back(partner);
      if (partner == no_id<RightId>) starts_.emplace_back(left, layer);
    }
  }

  /// Each right vertex is entered once in a phase, and then loses its layer.
  void augment(LeftId start, std::uint32_t start_layer) {
    path_.assign(1, {start});
    while (!path_.empty()) {
      ticker_.tick();
      PathStep& step = path_.back();
      if (step.edges_tried == edges_[step.left].size()) {
        path_.pop_back();
        continue;
      }
      Right& right = rights_[edges_[step.left][step.edges_tried++]];
      if (right.layer != start_layer + 1 - path_.size()) continue;
      right.layer = no_layer;
      if (right.owner == no_id<LeftId>) break;
      path_.push_back({right.owner});
    }
    for (const auto [left, edges_tried] : path_) {
      partners_[left] = edges_[left][edges_tried - 1];
      rights_[partners_[left]].owner = left;
    }
  }

  /// Requires that no augmenting path starts here. Then all neighbours of what it reaches are taken
  /// by that.
  [[nodiscard]] std::vector<LeftId> alternating_reach(LeftId start) const {
    std::vector<LeftId> reached{start};
    IdVector<RightId, bool> is_reached(rights_.size());
    for (std::size_t i = 0; i < reached.size(); ++i) {
      for (const RightId right : edges_[reached[i]]) {
        if (!is_reached[right]) reached.push_back(rights_[right].owner);
        is_reached[right] = true;
      }
    }
    std::ranges::sort(reached);
    return reached;
  }

  const Jagged<LeftId, RightId>& edges_;
  const Jagged<RightId, LeftId> reversed_;
  Ticker ticker_;
  RightPartners partners_;
  IdVector<RightId, Right> rights_;
  std::vector<LeftId> free_;
  /// As `partners_`, but `seen` for the vertices that this phase has reached.
  RightPartners unseen_;
  std::vector<RightId> queue_;
  /// The free left vertices, each with the lowest layer among its neighbours, nearest first.
  std::vector<std::pair<LeftId, std::uint32_t>> starts_;
  std::vector<PathStep> path_;
};

}  // namespace

LeftMatching saturate_left(const BipartiteGraph& graph, const Budget& budget) {
  // Counting is enough here. A small graph is searched anyway, for the smaller violation.
  constexpr std::size_t small_graph = 1000;
  if (graph.edges.size() > std::max(graph.right_count, small_graph)) {
    return {{}, {graph.edges.ids().begin(), graph.edges.ids().end()}};
  }
  return HopcroftKarp(graph, budget).run();
}

}  // namespace certus
