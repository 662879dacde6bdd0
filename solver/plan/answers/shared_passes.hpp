#pragma once

// Passes over all rules that settle most candidate answers at once.

#include <cstdint>
#include <vector>

#include "solver/conflicts/conflicts.hpp"

namespace certus {

/// Nodes that hold in every repair for a simple reason: a fact that is alone in its block, the head
/// of a rule with a certain body, and the head of consecutive rules, one for each fact of a block,
/// that are otherwise certain.
struct CertainNodes {
  explicit CertainNodes(const Conflicts& conflicts);

  [[nodiscard]] bool holds(NodeId node) const { return node == no_node || is_certain[node] != 0; }

  IdVector<NodeId, std::uint8_t> is_certain;
  /// Marks the rules that made their heads certain.
  IdVector<RuleId, bool> is_reason;
};

/// Sixteen fixed, random-looking repairs, evaluated together.
class SampleRepairs {
 public:
  static constexpr int count = 16;
  using Mask = std::uint16_t;

  explicit SampleRepairs(const Conflicts& conflicts);

  /// A bit for each sample in which the node does not hold.
  [[nodiscard]] Mask lacking(NodeId node) const { return static_cast<Mask>(~holds_[node]); }
  [[nodiscard]] Repair repair(int sample) const;

 private:
  const Blocks& blocks_;
  IdVector<NodeId, Mask> holds_;
};

}  // namespace certus
