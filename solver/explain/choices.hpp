#pragma once

#include <optional>
#include <vector>

#include "solver/explain/boolean_problem.hpp"

namespace certus {

/// Facts of different blocks, which settle a query for all repairs that keep them.
struct Choices {
  /// In increasing order.
  std::vector<FactId> facts;
  /// Whether none can be left out. False if a limit was reached first.
  bool is_minimal = true;
};

/// Choices with which no repair has the query, starting from a `repair` that avoids it.
Choices losing_choices(const Conflicts& conflicts, Repair repair, const Budget& budget);

/// Choices with which every repair has the problem, which must not be certain; none if no repair
/// has it. `conflicts` are its rules on all of its facts.
std::optional<Choices> keeping_choices(const BooleanProblem& problem, const Conflicts& conflicts,
                                       const Budget& budget);

}  // namespace certus
