#pragma once

#include <cstdint>

#include "solver/conflicts/subproblem.hpp"

namespace certus {

/// How many rows each fact stands for; at least 1.
using RowCounts = IdVector<FactId, std::uint32_t>;
/// The probability that its block keeps each fact.
using Chances = IdVector<FactId, double>;

/// A random repair keeps one row of each block, so a fact weighs as much as its rows.
class Weights {
 public:
  /// The arguments must outlive the weights.
  Weights(const Blocks& blocks, const RowCounts& counts);

  [[nodiscard]] double chance(FactId fact) const {
    return static_cast<double>(counts_[fact]) / totals_[blocks_.block_of(fact)];
  }

  /// For the facts of a part. Where it lacks some facts of a block, it must have one that no rule
  /// mentions, which then stands for those too.
  [[nodiscard]] RowCounts row_counts(const Subproblem& part) const;
  [[nodiscard]] Chances chances(const Subproblem& part) const;

 private:
  const Blocks& blocks_;
  const RowCounts& counts_;
  IdVector<BlockId, std::uint32_t> totals_;
};

}  // namespace certus
