#pragma once

#include <span>
#include <vector>

#include "solver/model/database.hpp"

namespace certus {

/// Where to look when an answer is impossible: each block that is the only one to fit an atom, by
/// the atom's constants, the values of the answer, and the blocks without conflict found so far.
/// `answer` has `no_id` for a value that the data lacks.
std::vector<BlockId> named_blocks(const Query& query, const Database& database,
                                  std::span<const ElementId> answer);

}  // namespace certus
