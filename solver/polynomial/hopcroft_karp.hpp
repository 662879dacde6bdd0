#pragma once

#include <vector>

#include "solver/base/budget.hpp"
#include "solver/polynomial/bipartite_graph.hpp"

namespace certus {

struct LeftMatching {
  /// Meaningful only if `crowded` is empty.
  RightPartners partners;
  /// Left vertices, in increasing order, that have fewer neighbours than they are.
  std::vector<LeftId> crowded;
};

/// A matching that saturates the left vertices, or a violation of Hall's condition.
LeftMatching saturate_left(const BipartiteGraph& graph, const Budget& budget);

}  // namespace certus
