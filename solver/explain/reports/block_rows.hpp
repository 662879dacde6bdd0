#pragma once

#include <span>
#include <vector>

#include "certus/findings.hpp"
#include "solver/explain/grounds.hpp"
#include "solver/sources/loader/load.hpp"

namespace certus {

/// The rows behind a block, in the columns that the query reads.
struct BlockRows {
  /// Its versions are in the order of their facts.
  KeyRows key;
  /// The fact of each version. Rows that the query cannot tell apart are one fact.
  std::vector<FactId> facts;
};

/// Reads each table once more. Requires `instance.origins`.
std::vector<BlockRows> read_blocks(const Instance& instance, std::span<const BlockId> blocks,
                                   const Budget& budget);

/// The rows of all blocks that some grounds mention.
class GroundsRows {
 public:
  /// Reading is not bounded by a budget, since the grounds are of no use without it.
  GroundsRows(const Instance& instance, std::span<const Grounds> all);

  [[nodiscard]] const BlockRows& of(BlockId block) const;
  /// Just the versions of this fact.
  [[nodiscard]] KeyRows of(FactId fact) const;

 private:
  const Blocks& blocks_;
  std::vector<BlockId> mentioned_;
  std::vector<BlockRows> rows_;
};

/// Reads nothing: the key's columns alone, as the database spells them, with all the block's rows
/// as one version. Requires `instance.origins`, and a table that has a key.
KeyRows block_key(const Instance& instance, BlockId block);

}  // namespace certus
