#pragma once

#include "solver/base/budget.hpp"
#include "solver/polynomial/bipartite_graph.hpp"

namespace certus {

/// A matching to which no edge can be added, in linear time.
RightPartners match_greedily(const Jagged<LeftId, RightId>& edges,
                             const Jagged<RightId, LeftId>& reversed, Ticker& ticker);

}  // namespace certus
