#pragma once

// What a lowered query needs beyond a conjunction of atoms.

#include <vector>

#include "solver/model/expression.hpp"
#include "solver/model/query.hpp"

namespace certus {

/// `left op right`, between variables that no one atom holds both of. False if either is NULL.
struct Comparison {
  VariableId left{};
  /// `less`, `less_equal` or `not_equal`. Elements are equal just if their values are.
  Operator op = Operator::less;
  VariableId right{};
  /// Both sides' elements can be read and ordered as this.
  Type type;
};

/// A solution of a branch matches its atoms, and meets its comparisons and conditions.
struct Branch {
  /// Consecutive. Branches share no atom and no variable.
  AtomSet atoms = 0;
  /// One for each place of the head: a variable, or an expression over variables, whose value in
  /// its canonical spelling need not be in the dictionary.
  std::vector<Expression> outputs;
  std::vector<Comparison> comparisons;
  /// Over variables. These and the outputs may raise an `EvaluationError`, which counts only where
  /// the rest of the branch has a solution: see `all_hold`.
  std::vector<Expression> conditions;
};

/// An answer holds in a repair if some branch gives it there.
struct Union {
  std::vector<Branch> branches;
};

}  // namespace certus
