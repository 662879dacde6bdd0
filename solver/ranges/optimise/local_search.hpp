#pragma once

#include <cstdint>

#include "solver/base/budget.hpp"
#include "solver/base/random.hpp"
#include "solver/ranges/optimise/weighted_sum.hpp"

namespace certus {

/// Finds good repairs without proving anything. It stops early once the budget has expired.
class LocalSearch {
 public:
  /// The arguments must outlive the search.
  LocalSearch(const WeightedSum& sum, const Blocks& blocks, const Budget& budget);

  /// Changes one block at a time while that lowers the sum.
  void descend(Repair& repair);
  /// Tries `kicks` random changes, each with the descent around it, and keeps those that do no
  /// harm.
  void explore(Repair& repair, std::uint64_t kicks);

 private:
  /// Returns the change in the sum.
  Weight choose(Repair& repair, FactId fact);
  Weight settle(Repair& repair, BlockId fixed);
  void wake_neighbours(FactId fact);
  [[nodiscard]] Weight gain_from(Repair& repair, FactId fact) const;

  const WeightedSum& sum_;
  const Blocks& blocks_;
  const Budget& budget_;
  Jagged<FactId, TermId> terms_;
  std::vector<BlockId> used_blocks_;
  std::vector<BlockId> awake_;
  IdVector<BlockId, bool> is_awake_;
  /// The facts that were replaced since the last kick.
  std::vector<FactId> trail_;
  Random random_{1};
};

}  // namespace certus
