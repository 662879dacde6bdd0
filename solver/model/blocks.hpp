#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solver/model/ids.hpp"

namespace certus {

/// A partition of the facts into blocks, each a non-empty run of consecutive facts.
class Blocks {
 public:
  Blocks() = default;
  /// Of the sizes in all lists, one list after the other.
  explicit Blocks(std::span<const std::vector<std::uint32_t>> sizes);

  /// Appends a block of `size` new facts.
  BlockId add(std::size_t size) {
    const auto block = to_id<BlockId>(block_count());
    for (std::size_t i = 0; i < size; ++i) block_of_.push_back(block);
    starts_.push_back(static_cast<std::uint32_t>(block_of_.size()));
    return block;
  }

  [[nodiscard]] std::size_t fact_count() const { return block_of_.size(); }
  [[nodiscard]] std::size_t block_count() const { return starts_.size() - 1; }
  [[nodiscard]] IdRange<BlockId> ids() const { return IdRange<BlockId>(block_count()); }
  [[nodiscard]] IdRange<FactId> facts() const { return block_of_.ids(); }
  [[nodiscard]] IdRange<FactId> facts(BlockId block) const {
    return {starts_[raw(block)], starts_[raw(block) + 1]};
  }
  [[nodiscard]] BlockId block_of(FactId fact) const { return block_of_[fact]; }
  [[nodiscard]] bool is_alone(FactId fact) const { return facts(block_of(fact)).size() == 1; }

  /// How many blocks violate the key.
  [[nodiscard]] std::size_t conflicting_count() const {
    std::size_t count = 0;
    for (const BlockId block : ids()) count += facts(block).size() > 1 ? 1 : 0;
    return count;
  }

 private:
  std::vector<std::uint32_t> starts_{0};
  IdVector<FactId, BlockId> block_of_;
};

/// The fact that each block keeps.
using Repair = IdVector<BlockId, FactId>;

}  // namespace certus
