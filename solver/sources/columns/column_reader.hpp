#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "solver/files/folding.hpp"
#include "solver/sources/columns/column_profile.hpp"
#include "solver/sources/columns/value_vector.hpp"

namespace certus {

/// Turns the cells of a column into values, a batch at a time. Each thread has its own.
class ColumnReader {
 public:
  /// `folding` applies to a column of text.
  ColumnReader(const ColumnFormat& format, Folding folding) : format_(format), folding_(folding) {}

  /// Returns the first row whose cell does not fit the format, if any. The values are then void.
  /// They refer to the cells.
  std::optional<std::size_t> read(std::span<const Cell> cells);

  [[nodiscard]] const ValueVector& values() const { return values_; }
  /// Unlike `values`, it keeps a decimal's own trailing zeros.
  [[nodiscard]] Value value(std::size_t row) const;

 private:
  void read_texts();
  void read_usual_forms();
  /// `parse(cell, number)` is false for a cell that needs `ColumnFormat::read`.
  template <class Parse>
  void parse_each(const Parse& parse);

  ColumnFormat format_;
  Folding folding_;
  std::span<const Cell> cells_;
  ValueVector values_;
  std::vector<std::uint32_t> unusual_rows_;
};

}  // namespace certus
