#pragma once

#include <optional>
#include <span>

#include "solver/conflicts/rows/semi_joins.hpp"

namespace certus {

/// The values of `variable` in the solutions whose facts are in no conflict, and so in every
/// repair. Nothing if there are none, or unless the atoms form a tree in which neighbours share one
/// variable.
std::optional<ElementSet> witnessed_values(std::span<const MatchedAtom> atoms, VariableId variable,
                                           const Database& database);

}  // namespace certus
