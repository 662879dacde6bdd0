#pragma once

// A lowered query, read back in terms of its tables' own columns.

#include <vector>

#include "solver/model/expression.hpp"
#include "solver/query/lowering/lower.hpp"

namespace certus {

/// What a row must be like to match an atom. Expressions read the table's columns.
struct RowPattern {
  struct Binding {
    VariableId variable{};
    Expression value;
    /// Whether NULL joins NULL here, as under IS NOT DISTINCT FROM.
    bool is_null_safe = false;
  };

  std::vector<Expression> conditions;
  /// Each variable that another atom or the result needs, once.
  std::vector<Binding> bindings;

  [[nodiscard]] const Binding* find(VariableId variable) const;
};

/// One branch of a query, minimised.
struct Conjunction {
  /// Its head has the variables that `conditions` and `outputs` read.
  Query query;
  /// One for each atom.
  std::vector<RowPattern> patterns;
  /// Over variables.
  std::vector<Expression> conditions;
  std::vector<Expression> outputs;

  /// Whether an answer tells the value of every head variable. If not, it can hold in each repair
  /// through other values of them.
  [[nodiscard]] bool is_determined_by_answer() const;
};

/// Leaves out the branches that no repair can satisfy.
std::vector<Conjunction> conjunctions_of(const LoweredQuery& lowered);

}  // namespace certus
