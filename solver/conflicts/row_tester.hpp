#pragma once

#include <vector>

#include "solver/conflicts/part.hpp"
#include "solver/query/expressions/evaluate.hpp"

namespace certus {

/// Applies comparisons and conditions to values of variables. Each thread needs its own.
class RowTester {
 public:
  /// `context` must outlive the tester.
  explicit RowTester(JoinContext& context)
      : values(context.graph.query().variables.size()),
        context_(context),
        inputs_(element_inputs(values, context.database.dictionary())) {}
  RowTester(const RowTester&) = delete;
  RowTester& operator=(const RowTester&) = delete;
  ~RowTester() = default;

  /// Requires that compared variables have values from rows of their atoms, which are not NULL.
  bool passes(const Tests& tests) {
    const Branch& branch = context_.graph.branch();
    for (const std::size_t number : tests.comparisons) {
      const Comparison& comparison = branch.comparisons[number];
      const ElementId left = values[comparison.left];
      const ElementId right = values[comparison.right];
      const OrderKeys& keys = context_.keys[number];
      const bool holds = left == right
                             ? comparison.op == Operator::less_equal
                             : comparison.op == Operator::not_equal || keys[left] < keys[right];
      if (!holds) return false;
    }
    try {
      return std::ranges::all_of(tests.conditions, [&](std::size_t number) {
        return all_hold({&branch.conditions[number], 1}, inputs_);
      });
    } catch (const EvaluationError&) {
      context_.met_error = true;
      return false;
    }
  }

  IdVector<VariableId, ElementId> values;

 private:
  JoinContext& context_;
  Inputs inputs_;
};

}  // namespace certus
