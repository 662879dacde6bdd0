#pragma once

#include <span>
#include <vector>

#include "solver/model/union.hpp"

namespace certus {

/// A branch of a union, or a whole plain query, with the variables that each of its parts reads.
/// The checker works these out itself, since the meaning of a helper rests on them.
class QueryBranch {
 public:
  static std::vector<QueryBranch> all_of(const Query& query);

  Branch branch;
  std::vector<std::size_t> atoms;
  /// For each condition.
  std::vector<std::vector<VariableId>> condition_variables;
  /// Of all outputs, in increasing order.
  std::vector<VariableId> output_variables;
  bool computes_outputs = false;

  /// Whether each of the variables occurs in one of `some` atoms.
  [[nodiscard]] bool are_within(std::span<const VariableId> variables, AtomSet some) const;
  [[nodiscard]] bool is_within(const Comparison& comparison, AtomSet some) const {
    return are_within({{comparison.left, comparison.right}}, some);
  }
  /// In increasing order.
  [[nodiscard]] std::vector<VariableId> variables_of(AtomSet some) const;

  /// Whether another atom, or a condition that is not within `some`, reads the variable.
  [[nodiscard]] bool is_matched_outside(VariableId variable, AtomSet some) const;
  /// A comparison of the variable that is not within `some`, or null.
  [[nodiscard]] const Comparison* comparison_outside(VariableId variable, AtomSet some) const;
  [[nodiscard]] bool is_output(VariableId variable) const;
  /// The variables of `some` for which one of the last three holds, in increasing order.
  [[nodiscard]] std::vector<VariableId> boundary(AtomSet some) const;

 private:
  QueryBranch(const Query& query, Branch own);

  IdVector<VariableId, AtomSet> atoms_with_;
};

}  // namespace certus
