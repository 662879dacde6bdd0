#pragma once

#include <span>
#include <vector>

#include "solver/plan/solve.hpp"

namespace certus {

struct ForcingBlocks {
  /// In increasing order. The query is certain in the database of just these.
  std::vector<BlockId> blocks;
  /// Whether none can be left out. False if the budget ran out first.
  bool is_minimal = false;
};

/// Shrinks the blocks that the evidence of a "certain" rests on.
ForcingBlocks minimal_forcing_blocks(const Query& query, const Database& database,
                                     const Evidence& evidence, const Budget& budget);

/// The Boolean query that asks for one answer. Requires that no value is NULL.
Query bind_head(const Query& query, std::span<const ElementId> answer,
                const Dictionary& dictionary);

}  // namespace certus
