#pragma once

#include <cstdint>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

#include "solver/polynomial/sets/resolver.hpp"

namespace certus {

/// Looks for the empty set of Δ_k by resolving on each block just once. Its failure proves nothing.
class Elimination {
 public:
  /// `resolver` holds the solutions.
  explicit Elimination(Resolver resolver);

  /// Goes on until it has done about `work` steps in all. Returns false once it has the empty set
  /// or has run out of blocks.
  bool advance(std::uint64_t work);
  [[nodiscard]] const Resolver& resolver() const { return resolver_; }

 private:
  /// How many ways there are to choose a set for each fact of a block.
  using Cost = std::uint64_t;
  using Entry = std::pair<Cost, BlockId>;

  bool open_cheapest_block();
  void close_block();
  void touch(BlockId block);
  void touch(StepId step);

  Resolver resolver_;
  /// The steps taken outside the resolver.
  std::uint64_t own_work_ = 0;
  /// An entry is stale unless it has the cost that `costs_` has, and its block is left.
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
  IdVector<BlockId, Cost> costs_;
  IdVector<BlockId, bool> is_eliminated_;
  /// The blocks whose cost has changed since it was queued.
  std::vector<BlockId> touched_;
  IdVector<BlockId, bool> is_touched_;
  /// A fact of the block that is being eliminated, and its sets that are still to be resolved.
  FactId pivot_ = no_id<FactId>;
  std::vector<StepId> pending_;
};

}  // namespace certus
