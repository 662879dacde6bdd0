#pragma once

// The paper's G(D,q), from a join that shares nothing with the solver's.

#include <optional>
#include <vector>

#include "solver/dichotomy/classes/two_atom_query.hpp"
#include "solver/model/database.hpp"

namespace certus {

struct SolutionGraph {
  Blocks blocks;
  /// Each list is sorted. A fact that is a solution by itself is its own neighbour.
  IdVector<FactId, std::vector<FactId>> neighbours;
};

/// Lists solutions pair by pair, so it is for small databases. Requires one without nulls.
SolutionGraph solution_graph(const TwoAtomQuery& query, const Database& database);

/// Whether every connected component is a quasi-clique.
bool is_clique_database(const SolutionGraph& graph);

/// A graph that is certain iff `graph` is, and on which Cert_k answers the same for every k >= 2.
/// Nothing if that answer is already seen to be yes. The arms of a tripath shrink to edges, so that
/// D[phi] comes out about as large as phi.
std::optional<SolutionGraph> contracted(const SolutionGraph& graph);

}  // namespace certus
