#pragma once

#include <vector>

#include "solver/model/cnf.hpp"
#include "solver/ranges/optimise/weighted_sum.hpp"

namespace certus {

/// A sum as weighted MaxSAT: its least value is its plain bound, plus the least that the true
/// variables of a model cost. Fact f is variable f + 1.
struct SoftFormula {
  Cnf hard;
  /// By variable.
  std::vector<Weight> costs;
};

/// Requires a normalised sum. The checker builds the same formula, variable for variable.
SoftFormula soft_formula(const WeightedSum& sum, const Blocks& blocks);

inline Literal variable_of_fact(FactId fact) { return static_cast<Literal>(raw(fact) + 1); }

/// The blocks that some term mentions, in increasing order. Only they have clauses.
std::vector<BlockId> used_blocks(const WeightedSum& sum, const Blocks& blocks);

}  // namespace certus
