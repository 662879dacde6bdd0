#pragma once

#include <deque>
#include <span>

#include "solver/model/expression.hpp"
#include "solver/sources/columns/column_reader.hpp"

namespace certus {

/// Evaluates expressions over the columns of one table, a batch at a time, with the results of
/// `evaluate`. A row on which one raises an error fails, or gets NULL. Each thread has its own.
class BatchEvaluator {
 public:
  /// Starts a batch. Input i of an expression is `columns[i]`, which has read the batch.
  void start(std::span<const ColumnReader* const> columns, std::size_t row_count);

  /// Clears the rows on which not all conditions are true.
  void keep_true(std::span<const Expression> conditions, RowMask& rows);
  /// Right for `rows`, and anything for the others. Valid until the next batch.
  const ValueVector& values(const Expression& expression, const RowMask& rows);

  /// Whether an error was met. It is set at least when `evaluate` or `all_hold` would raise one.
  [[nodiscard]] bool has_failed() const { return has_failed_; }

 private:
  ValueVector& fresh(TypeKind kind, int scale = 0);
  /// These do all rows in tight loops, and raise no error. They decline, with null or false, what
  /// has no such loop or might overflow.
  const ValueVector* compute(const Expression& expression);
  const ValueVector* compute_constant(const Expression& expression);
  const ValueVector* compute_arithmetic(const Expression& expression);
  const ValueVector* compute_cast(const Expression& expression);
  const ValueVector* compute_case(const Expression& expression);
  const ValueVector* compute_date_field(const Expression& expression);
  const ValueVector* at_scale(const ValueVector* values, int scale);
  bool test(const Expression& condition, RowMask& rows);
  bool test_comparison(const Expression& condition, RowMask& rows);
  bool test_text(const Expression& condition, bool wanted, RowMask& rows);
  bool test_list(const Expression& condition, bool wanted, RowMask& rows);

  void keep_any_true(std::span<const Expression> conditions, RowMask& rows);
  Value evaluate_row(const Expression& expression, std::size_t row);

  std::span<const ColumnReader* const> columns_;
  std::size_t row_count_ = 0;
  std::deque<ValueVector> pool_;
  std::size_t used_ = 0;
  bool has_failed_ = false;
};

}  // namespace certus
