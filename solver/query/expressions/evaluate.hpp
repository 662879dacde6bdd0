#pragma once

// The reference evaluator: one row at a time, as PostgreSQL does it in the C collation.
// Everything here may throw `EvaluationError`.

#include <functional>
#include <span>

#include "solver/model/dictionary.hpp"
#include "solver/model/expression.hpp"
#include "solver/query/expressions/decimal.hpp"

namespace certus {

/// Gives the value of a column or a variable, as a value of the input's type.
using Inputs = std::function<Value(const Expression& input)>;

/// Input i is `row[i]`, whatever its alias. The row must outlive the result.
Inputs row_inputs(std::span<const Value> row);
/// Input i is the element `elements[i]`, which is NULL or a canonical spelling.
Inputs element_inputs(std::span<const ElementId> elements, const Dictionary& dictionary);

Value evaluate(const Expression& expression, const Inputs& inputs);

/// Whether all are true. One that is false or NULL hides the others' errors, wherever it stands.
bool all_hold(std::span<const Expression> conditions, const Inputs& inputs);

/// False if no inputs can make it raise an error.
bool can_fail(const Expression& expression);

}  // namespace certus
