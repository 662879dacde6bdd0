#pragma once

// The paper's G(D,q), from joins that share nothing with those that Cert_k and SAT use. With more
// than two atoms it also has edges of three facts.

#include <array>
#include <optional>
#include <vector>

#include "solver/dichotomy/classes/two_atom_query.hpp"
#include "solver/model/database.hpp"

namespace certus {

/// Sorted, and of three blocks.
using FactTriple = std::array<FactId, 3>;

struct SolutionGraph {
  Blocks blocks;
  /// Each list is sorted. A fact that is a solution by itself is its own neighbour.
  IdVector<FactId, std::vector<FactId>> neighbours;
  std::vector<FactTriple> triples;
};

/// Lists solutions pair by pair, so it is for small databases. Requires one without nulls.
SolutionGraph solution_graph(const TwoAtomQuery& query, const Database& database);

/// For any Boolean query, the solutions that Cert_k can see: those of at most k facts, with k = 2
/// or 3. A triple loses a fact that is alone in its block. Nothing if there are too many to list.
std::optional<SolutionGraph> solution_graph(const Query& query, const Database& database,
                                            std::size_t k);

/// Adds the edge, unless it is there.
void add_edge(SolutionGraph& graph, FactId left, FactId right);

/// Whether every connected component is a quasi-clique.
bool is_clique_database(const SolutionGraph& graph);

}  // namespace certus
