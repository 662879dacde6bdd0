#pragma once

// Passes from the goals down to the facts, which stop at certain nodes.

#include <cstdint>
#include <span>
#include <vector>

#include "solver/conflicts/subproblem.hpp"
#include "solver/plan/answers/shared_passes.hpp"

namespace certus {

/// For each node, the number of paths to it from the goals, but no more than there are goals: a
/// bound on the goals that need it, and 0 exactly if none does.
IdVector<NodeId, std::uint32_t> count_paths(const Conflicts& conflicts, const CertainNodes& certain,
                                            std::span<const NodeId> goals);

/// The lineages of several goals as one problem.
struct JointLineage {
  Subproblem part;
  /// The goals, under the numbers of the part.
  std::vector<NodeId> goals;
};

/// Requires that each goal has a rule and is not certain.
JointLineage joint_lineage(const Conflicts& conflicts, const CertainNodes& certain,
                           std::span<const NodeId> goals);

}  // namespace certus
