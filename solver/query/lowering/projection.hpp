#pragma once

#include <string_view>
#include <vector>

#include "solver/model/question.hpp"

namespace certus {

/// The elements at a filter's position.
inline constexpr std::string_view passed_text = "t";
inline constexpr std::string_view failed_text = "f";

/// How a row of a table becomes a fact. Its positions are the key, the filters and the values, in
/// that order; each holds NULL or a canonical spelling. Expressions read the table's columns by
/// `index`, all under alias 0.
///
/// A row that fails every filter stays in its block, as the repair's way out, but all such rows of
/// a block are one fact. A block that has only such rows may be dropped, unless
/// `has_unfiltered_atom`.
///
/// A filter that raises an `EvaluationError` has failed, and a value that does is NULL. That is
/// right if the query cannot reach the row, which `error_questions` is there to find out.
struct Projection {
  struct ComputedColumn {
    Expression expression;
    /// Bit i stands for filter i. The value is NULL unless one of these passes; 0 means always.
    std::uint64_t filters = 0;
  };

  /// Columns of the table. Empty if it is trusted, and the relation's key is then all its
  /// positions.
  std::vector<std::size_t> key;
  /// Each passes if `all_hold`. None is empty, and no two are equal.
  std::vector<std::vector<Expression>> filters;
  std::vector<ComputedColumn> values;
  bool has_unfiltered_atom = false;

  [[nodiscard]] std::size_t arity() const { return key.size() + filters.size() + values.size(); }
};

}  // namespace certus
