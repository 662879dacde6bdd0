#pragma once

// A rewriting sees no data, so it guesses which conditions are selective, as a planner without
// statistics does. A wrong guess costs only time.

#include "solver/rewriting/conjunction.hpp"
#include "solver/rewriting/elimination.hpp"

namespace certus {

/// Of the rows that meet the atom's own conditions.
double guessed_share(const RowPattern& pattern);
/// Of the rows that meet the conditions of the step and of all below it.
double guessed_share(const EliminationStep& step, const Conjunction& conjunction);

inline bool is_selective(const EliminationStep& step, const Conjunction& conjunction) {
  return guessed_share(step, conjunction) < 1;
}

}  // namespace certus
