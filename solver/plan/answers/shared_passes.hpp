#pragma once

// Passes over all rules that settle most candidate answers at once.

#include <cstdint>
#include <span>
#include <vector>

#include "solver/base/random.hpp"
#include "solver/conflicts/conflicts.hpp"

namespace certus {

/// Nodes that hold in every repair for a simple reason: a fact that is alone in its block, the head
/// of a rule with a certain body, and the head of rules, one for each fact of a block, that are
/// otherwise certain.
class CertainNodes {
 public:
  /// `covering` are helpers known to be certain, as in `Candidates`. `conflicts` must outlive this.
  explicit CertainNodes(const Conflicts& conflicts, std::span<const NodeId> covering = {});

  [[nodiscard]] bool holds(NodeId node) const { return node == no_node || is_certain[node] != 0; }
  /// Whether the rule is among those that made its head certain. Requires that it is.
  [[nodiscard]] bool is_reason(RuleId id) const;

  IdVector<NodeId, std::uint8_t> is_certain;

 private:
  /// The block whose facts a helper's rules are running through.
  struct Cover {
    BlockId block = no_id<BlockId>;
    /// A bit for each fact of a small block; for a large one, the number of its leading facts.
    /// Without a block, the one rule that made the helper certain, or `no_id` for all of them.
    std::uint32_t seen = raw(no_id<RuleId>);
  };

  /// The fact that is all that the rule still needs, or `no_id`.
  [[nodiscard]] FactId sole_open_fact(const Rule& rule) const;
  /// Returns whether the block is now covered.
  bool extend(Cover& cover, FactId fact) const;

  const Conflicts& conflicts_;
  /// By the number of the helper among the helpers.
  std::vector<Cover> covers_;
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
  void choose_in(IdRange<FactId> facts, Random& random);

  const Blocks& blocks_;
  IdVector<NodeId, Mask> holds_;
};

}  // namespace certus
