// Karp and Sipser's heuristic. The last edge of a vertex is in some largest matching, so such edges
// come first, and others are guessed only when there is none. On sparse random graphs this leaves
// very few vertices free. Edges are taken in batches, so that their memory can be fetched together.

#include "solver/polynomial/karp_sipser.hpp"

#include <algorithm>

namespace certus {
namespace {

/// The vertices of one side, and what is left of their edges.
template <DenseId Id, DenseId Other>
struct Shore {
  struct Vertex {
    /// 0 once the vertex is matched.
    std::uint32_t degree = 0;
    /// Names the last neighbour without a search.
    std::uint32_t neighbour_sum = 0;
  };

  explicit Shore(const Jagged<Id, Other>& all_edges) : edges(all_edges), vertices(edges.size()) {
    for (const Id id : edges.ids()) {
      vertices[id].degree = static_cast<std::uint32_t>(edges[id].size());
      for (const Other other : edges[id]) vertices[id].neighbour_sum += raw(other);
      if (vertices[id].degree == 1) pendant.push_back(id);
    }
  }

  void lose(Other lost, std::span<const Id> its_neighbours) {
    for (const Id id : its_neighbours) {
      Vertex& vertex = vertices[id];
      if (vertex.degree == 0) continue;
      vertex.neighbour_sum -= raw(lost);
      if (--vertex.degree == 1) pendant.push_back(id);
    }
  }

  /// Calls `take(vertex, neighbour)` for up to `count` vertices that have one edge.
  template <class Take>
  void pop_pendant(std::size_t count, const Take& take) {
    for (; count > 0 && !pendant.empty(); pendant.pop_back()) {
      const Vertex& vertex = vertices[pendant.back()];
      if (vertex.degree == 0) continue;
      take(pendant.back(), Other{vertex.neighbour_sum});
      --count;
    }
  }

  const Jagged<Id, Other>& edges;
  IdVector<Id, Vertex> vertices;
  std::vector<Id> pendant;
};

class KarpSipser {
 public:
  KarpSipser(const Jagged<LeftId, RightId>& edges, const Jagged<RightId, LeftId>& reversed)
      : left_(edges), right_(reversed), partners_(edges.size(), no_id<RightId>) {}

  RightPartners run(Ticker& ticker) && {
    while (choose_batch()) {
      ticker.tick();
      prefetch_batch();
      for (const auto& [left, right] : batch_) take(left, right);
    }
    return std::move(partners_);
  }

 private:
  static constexpr std::size_t batch_size = 32;

  bool choose_batch() {
    batch_.clear();
    left_.pop_pendant(batch_size, [&](LeftId a, RightId b) { batch_.emplace_back(a, b); });
    right_.pop_pendant(batch_size, [&](RightId b, LeftId a) { batch_.emplace_back(a, b); });
    if (batch_.empty()) guess_edges();
    return !batch_.empty();
  }

  void guess_edges() {
    const auto is_free = [&](RightId right) { return right_.vertices[right].degree > 0; };
    const std::size_t count = left_.edges.size();
    while (first_open_ < count && left_.vertices[to_id<LeftId>(first_open_)].degree == 0) {
      ++first_open_;
    }
    // Guesses that are made together can spoil each other, the more so the fewer vertices are left.
    const std::size_t window = std::min(batch_size, (count - first_open_ + 1023) / 1024);
    for (const LeftId left : IdRange<LeftId>(first_open_, first_open_ + window)) {
      if (left_.vertices[left].degree == 0) continue;
      batch_.emplace_back(left, *std::ranges::find_if(left_.edges[left], is_free));
    }
  }

  [[gnu::always_inline]] void prefetch_batch() const {
    for (const auto& [left, right] : batch_) {
      __builtin_prefetch(left_.edges[left].data());
      __builtin_prefetch(right_.edges[right].data());
    }
    for (const auto& [left, right] : batch_) {
      for (const RightId other : first_few(left_.edges[left])) {
        __builtin_prefetch(&right_.vertices[other]);
      }
      for (const LeftId other : first_few(right_.edges[right])) {
        __builtin_prefetch(&left_.vertices[other]);
      }
    }
  }

  /// A vertex of many edges can be proposed many times, so the work for it must be bounded.
  template <class Id>
  static std::span<const Id> first_few(std::span<const Id> neighbours) {
    return neighbours.first(std::min<std::size_t>(neighbours.size(), 8));
  }

  void take(LeftId left, RightId right) {
    if (left_.vertices[left].degree == 0 || right_.vertices[right].degree == 0) return;
    partners_[left] = right;
    left_.vertices[left].degree = 0;
    right_.vertices[right].degree = 0;
    right_.lose(left, left_.edges[left]);
    left_.lose(right, right_.edges[right]);
  }

  Shore<LeftId, RightId> left_;
  Shore<RightId, LeftId> right_;
  RightPartners partners_;
  std::vector<std::pair<LeftId, RightId>> batch_;
  std::size_t first_open_ = 0;
};

}  // namespace

RightPartners match_greedily(const Jagged<LeftId, RightId>& edges,
                             const Jagged<RightId, LeftId>& reversed, Ticker& ticker) {
  return KarpSipser(edges, reversed).run(ticker);
}

}  // namespace certus
