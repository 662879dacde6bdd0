#pragma once

#include <absl/container/flat_hash_map.h>

#include <span>

#include "solver/proof/evidence.hpp"

namespace certus {

/// Non-empty sorted sets of facts, searchable for one within a given set. The search is most of
/// Cert_k's time and is bound by cache misses, so a vertex lies in the entry of the edge to it.
class SetTrie {
 public:
  explicit SetTrie(std::size_t fact_count) : roots_(fact_count) {}

  void insert(std::span<const FactId> set, StepId step) {
    Vertex* vertex = &roots_[set[0]];
    for (const FactId fact : set.subspan(1)) {
      if (vertex->child_bits == 0) vertex->name = parent_count_++;
      vertex->child_bits |= bit(fact);
      vertex = &edges_[key(*vertex, fact)];
    }
    vertex->step = step;
  }

  /// A stored subset of `set` other than `ignored`, or `no_id`.
  [[nodiscard]] StepId find_subset(std::span<const FactId> set,
                                   StepId ignored = no_id<StepId>) const {
    // From the right: the short suffixes are quick to search, and often enough.
    for (std::size_t i = set.size(); i-- > 0;) {
      const StepId found = search(roots_[set[i]], set.subspan(i + 1), ignored);
      if (found != no_id<StepId>) return found;
    }
    return no_id<StepId>;
  }

 private:
  struct Vertex {
    StepId step = no_id<StepId>;
    /// Tells its edges from those of other vertices. Set with its first child.
    std::uint32_t name = 0;
    /// Spares most lookups of a child that is not there.
    std::uint64_t child_bits = 0;
  };

  static std::uint64_t bit(FactId fact) { return std::uint64_t{1} << raw(fact) % 64; }
  static std::uint64_t key(const Vertex& parent, FactId fact) {
    return std::uint64_t{parent.name} << 32 | raw(fact);
  }

  [[nodiscard]] StepId search(const Vertex& vertex, std::span<const FactId> rest,
                              StepId ignored) const {
    if (vertex.step != no_id<StepId> && vertex.step != ignored) return vertex.step;
    for (std::size_t i = rest.size(); i-- > 0;) {
      if ((vertex.child_bits & bit(rest[i])) == 0) continue;
      const auto edge = edges_.find(key(vertex, rest[i]));
      if (edge == edges_.end()) continue;
      const StepId found = search(edge->second, rest.subspan(i + 1), ignored);
      if (found != no_id<StepId>) return found;
    }
    return no_id<StepId>;
  }

  IdVector<FactId, Vertex> roots_;
  absl::flat_hash_map<std::uint64_t, Vertex> edges_;
  std::uint32_t parent_count_ = 0;
};

}  // namespace certus
