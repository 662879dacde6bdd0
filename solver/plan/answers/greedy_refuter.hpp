#pragma once

#include <vector>

#include "solver/conflicts/join.hpp"
#include "solver/conflicts/unfold.hpp"
#include "solver/plan/answers/shared_passes.hpp"

namespace certus {

/// Removes from `open` candidates for which a greedy search finds a repair that lacks them. Takes
/// time in proportion to the rules, and gives the same result on any number of threads.
void drop_greedily_refuted(std::vector<CandidateId>& open, const Candidates& candidates,
                           const Unfolder& unfolder, const CertainNodes& certain,
                           const Budget& budget);

}  // namespace certus
