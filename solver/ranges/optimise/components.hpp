#pragma once

#include <cstdint>
#include <vector>

#include "solver/ranges/optimise/weighted_sum.hpp"

namespace certus {

/// Some terms of a sum, with their facts and blocks numbered afresh in the same order. A block has
/// the facts that the sum mentions, and one that stands for all its others.
struct SumComponent {
  Blocks blocks;
  IdVector<FactId, FactId> originals;
  /// Its terms are merged, and its constant is 0.
  WeightedSum sum;
};

/// A sum split into parts that share no block.
class SumComponents {
 public:
  /// `sum` must outlive this. A block that shares no term with another is settled at once, unless
  /// `keep_lone_blocks`.
  SumComponents(const WeightedSum& sum, const Blocks& blocks, bool keep_lone_blocks);

  /// The constant, plus the least that the settled blocks add.
  [[nodiscard]] Weight settled_value() const { return settled_value_; }
  [[nodiscard]] const std::vector<FactId>& settled_facts() const { return settled_facts_; }

  [[nodiscard]] std::size_t size() const { return terms_.size(); }
  [[nodiscard]] SumComponent extract(std::size_t index) const;

 private:
  enum class PartId : std::uint32_t {};

  void renumber(const Blocks& blocks);
  /// The new numbers of the term's facts.
  [[nodiscard]] std::span<const FactId> renumbered(std::span<const FactId> facts) const;

  const WeightedSum& sum_;
  Blocks blocks_;
  IdVector<FactId, FactId> originals_;
  /// Parallel to the sum's `all_facts`.
  std::vector<FactId> numbers_;
  Weight settled_value_;
  std::vector<FactId> settled_facts_;
  Jagged<PartId, BlockId> members_;
  Jagged<PartId, TermId> terms_;
  /// The number of each fact within its component.
  IdVector<FactId, FactId> inner_numbers_;
};

}  // namespace certus
