#pragma once

#include <span>

#include "solver/conflicts/conflicts.hpp"

namespace certus {

/// The bodies of each helper's rules, side by side, for searches that would otherwise wait for
/// memory at every rule.
class HelperBodies {
 public:
  struct Body {
    NodeId first = no_node;
    /// `no_node` unless it differs from the first.
    NodeId second = no_node;
  };

  /// Requires that every rule has a helper as its head.
  explicit HelperBodies(const Conflicts& conflicts)
      : fact_count_(conflicts.blocks->fact_count()),
        bodies_(Lists::gather(conflicts.node_count - fact_count_, [&](const auto& add) {
          for (const Rule& rule : conflicts.rules) {
            add(slot(rule.head), Body{rule.first, rule.is_binary() ? rule.second : no_node});
          }
        })) {}

  /// In the order of the rules.
  std::span<const Body> operator[](NodeId helper) const { return bodies_[slot(helper)]; }
  [[gnu::always_inline]] void prefetch_bounds(NodeId helper) const {
    bodies_.prefetch_bounds(slot(helper));
  }

 private:
  enum class Slot : std::uint32_t {};
  using Lists = Jagged<Slot, Body>;

  [[nodiscard]] Slot slot(NodeId helper) const { return to_id<Slot>(raw(helper) - fact_count_); }

  std::size_t fact_count_;
  Lists bodies_;
};

}  // namespace certus
