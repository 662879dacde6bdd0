#pragma once

#include "solver/base/jagged.hpp"

namespace certus {

enum class LeftId : std::uint32_t {};
enum class RightId : std::uint32_t {};

/// An edge may be repeated.
struct BipartiteGraph {
  Jagged<LeftId, RightId> edges;
  std::size_t right_count = 0;

  [[nodiscard]] Jagged<RightId, LeftId> reversed_edges() const {
    return Jagged<RightId, LeftId>::gather(right_count, [&](const auto& add) {
      for (const LeftId left : edges.ids()) {
        for (const RightId right : edges[left]) add(right, left);
      }
    });
  }
};

/// A matching: `no_id` for a left vertex that is free.
using RightPartners = IdVector<LeftId, RightId>;

}  // namespace certus
