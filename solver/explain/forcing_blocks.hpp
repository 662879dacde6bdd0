#pragma once

#include <span>
#include <vector>

#include "solver/explain/boolean_problem.hpp"

namespace certus {

struct ForcingBlocks {
  /// In increasing order. The query is certain in the database of just these.
  std::vector<BlockId> blocks;
  /// Whether none can be left out. False if the budget ran out first.
  bool is_minimal = false;
};

/// Shrinks `blocks`, which are in increasing order and make the problem certain.
ForcingBlocks minimal_forcing_blocks(const BooleanProblem& problem, std::span<const BlockId> blocks,
                                     const Budget& budget);

/// Shrinks the blocks that the evidence of a "certain" rests on.
ForcingBlocks minimal_forcing_blocks(const Query& query, const Database& database,
                                     const Evidence& evidence, const Budget& budget);

}  // namespace certus
