#pragma once

// The order in which a rewriting takes the atoms.

#include <vector>

#include "solver/model/query.hpp"

namespace certus {

/// Yields the values of `variables` for which the atom has a block whose every row matches it and
/// finds a partner in each of the `children`. The atoms below are then certain for those values.
struct EliminationStep {
  std::size_t atom = 0;
  std::vector<VariableId> variables;
  std::vector<EliminationStep> children;
};

/// The join of these steps has only certain answers, whatever the query. It has all of them if
/// `parts_without_rewriting` is empty.
std::vector<EliminationStep> eliminate_atoms(const Query& query);

/// The connected parts that are neither self-join-free with an acyclic attack graph, nor a
/// first-order path.
std::vector<Query> parts_without_rewriting(const Query& query);

}  // namespace certus
