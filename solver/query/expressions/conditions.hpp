#pragma once

// Rewrites of conditions that hold in three-valued logic.

#include <span>
#include <vector>

#include "solver/model/expression.hpp"

namespace certus {

/// The operands of an AND, or else the condition alone.
std::span<const Expression> conjuncts_of(const Expression& condition);
/// The AND or the OR of any number of conditions.
Expression connected(Operator op, std::vector<Expression> conditions);

/// Turns (a AND b) OR (a AND c) into a AND (b OR c), which may lay a join bare. Requires an OR.
Expression with_common_factors_outside(Expression disjunction);

}  // namespace certus
