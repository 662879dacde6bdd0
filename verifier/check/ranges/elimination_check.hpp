#pragma once

#include <span>

#include "solver/base/budget.hpp"
#include "verifier/check/ranges/terms.hpp"

namespace certus::range_check {

/// Minimises the blocks of `order`, which are distinct, away. The least value of the old terms is
/// the result plus that of the new ones.
Int128 eliminate_blocks(Terms& terms, const Blocks& blocks, std::span<const BlockId> order,
                        const Budget& budget);

}  // namespace certus::range_check
