#pragma once

// Why no repair goes below a bound. The checker repeats the eliminations and builds the formula
// itself, so a proof holds only choices and lemmas: see docs/internals/ranges.md.

#include <cstddef>
#include <vector>

#include "solver/proof/evidence.hpp"
#include "solver/ranges/optimise/weighted_sum.hpp"

namespace certus {

/// A repair with `fact` has it together with just one fact of `block`. So a weight can move from
/// all those pairs to the fact alone, and no repair's value changes.
struct WeightShift {
  Weight weight = 0;
  FactId fact{};
  BlockId block{};
};

/// Lemmas, and then either a core or one more output of an earlier core's counter.
struct CoreStep {
  Lemmas lemmas;
  /// Variables of which one is true, and what each of them pays.
  std::vector<Literal> core;
  Weight weight = 0;
  /// Without a core: the number, from 0, of the core whose counter grows.
  std::size_t counter = 0;
};

struct ComponentProof {
  /// Numbered within the component, as are the variables of the steps.
  Jagged<BlockId, FactId> blocks;
  std::vector<BlockId> eliminated;
  std::vector<WeightShift> shifts;
  std::vector<CoreStep> steps;
};

/// Components whose plain bound is enough are left out.
using BoundProof = std::vector<ComponentProof>;

}  // namespace certus
