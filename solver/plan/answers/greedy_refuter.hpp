#pragma once

#include <span>
#include <vector>

#include "solver/conflicts/join.hpp"
#include "solver/plan/answers/shared_passes.hpp"

namespace certus {

struct GreedyRefutation {
  CandidateId candidate{};
  /// Facts to keep in place of the base repair's, if one was given.
  std::vector<FactId> changes;
};

/// Those of `open` for which a greedy search finds a repair that lacks them, in their order. Takes
/// time in proportion to the rules, and gives the same result on any number of threads.
std::vector<GreedyRefutation> refute_greedily(std::span<const CandidateId> open,
                                              const Candidates& candidates,
                                              const CertainNodes& certain, const Repair* base,
                                              const Budget& budget);

}  // namespace certus
