#pragma once

#include <cstddef>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/ranges/optimise/weighted_sum.hpp"

namespace certus {

/// All blocks, if no step then needs a table of more than `max_entries` and the whole takes about
/// as long as sixteen such steps at most. Otherwise just the fringe: blocks that leave a few terms
/// of one or two facts, and so only make a search easier.
std::vector<BlockId> elimination_order(const WeightedSum& sum, const Blocks& blocks,
                                       std::size_t max_entries, const Budget& budget);

}  // namespace certus
