#pragma once

#include <vector>

#include "solver/base/budget.hpp"
#include "solver/ranges/optimise/bound_proof.hpp"

namespace certus {

/// Shifts after which the plain bound of the normalised sum is much nearer to its least value.
/// Requires merged terms. It stops early once the budget has expired.
std::vector<WeightShift> find_shifts(const WeightedSum& sum, const Blocks& blocks,
                                     const Budget& budget);

/// The same function, with its weights shifted.
WeightedSum shifted(WeightedSum sum, const Blocks& blocks, std::span<const WeightShift> shifts);

}  // namespace certus
