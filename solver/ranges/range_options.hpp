#pragma once

#include "solver/plan/solve.hpp"
#include "solver/ranges/ranges.hpp"

namespace certus {

/// Throws `InputError` for an algorithm that finds no ranges.
inline RangeOptions range_options(const SolveOptions& chosen, bool possible) {
  if (chosen.algorithm != Algorithm::automatic && chosen.algorithm != Algorithm::sat) {
    throw InputError("the algorithm for an aggregate is auto, or sat for MaxSAT alone, not " +
                     std::string(to_text(chosen.algorithm)));
  }
  RangeOptions options;
  if (chosen.algorithm == Algorithm::sat) options.max_table_entries = 0;
  options.want_proof = chosen.want_evidence;
  options.budget = chosen.budget;
  options.possible = possible;
  return options;
}

}  // namespace certus
