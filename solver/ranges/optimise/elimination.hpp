#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/ranges/optimise/weighted_sum.hpp"

namespace certus {

/// A sum with some of its blocks minimised away.
struct ReducedSum {
  /// The best fact of a block, for each choice in the blocks that were still around it.
  struct BestFacts {
    BlockId block;
    std::vector<BlockId> scope;
    /// The first block of the scope varies fastest.
    std::vector<FactId> facts;
  };

  /// For each choice in the other blocks, the least that the sum can be.
  WeightedSum remainder;
  std::vector<BestFacts> steps;

  /// Chooses the facts of the eliminated blocks so that the sum equals the remainder.
  void complete(const Blocks& blocks, Repair& repair) const;
};

/// Throws `LimitReached`.
ReducedSum eliminate(const WeightedSum& sum, const Blocks& blocks, std::span<const BlockId> order,
                     const Budget& budget);

}  // namespace certus
