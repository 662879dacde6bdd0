#pragma once

#include <span>

#include "solver/conflicts/part.hpp"

namespace certus {

/// The order in which `generic_join` binds the variables of connected parts.
Variables variable_order(const Hypergraph& graph, std::span<const Part> parts);

/// Joins connected parts all at once, in time within the largest number of solutions that tables of
/// their sizes can have. The matches have the boundary of all the parts as columns.
Matches generic_join(JoinContext& context, std::span<const Part> parts,
                     std::span<const VariableId> order);

}  // namespace certus
