#pragma once

#include <optional>

#include "verifier/campaign/judging/solution_graph.hpp"

namespace certus {

/// A graph that is certain iff `graph` is, and on which Cert_k answers the same for every k >= 2,
/// or k >= 3 if there are triples. Nothing if that answer is already seen to be yes. The arms of a
/// tripath or a gadget shrink to edges, so that D[phi] comes out about as large as phi.
std::optional<SolutionGraph> contracted(SolutionGraph graph);

}  // namespace certus
