#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "solver/sources/workbook/workbook.hpp"

namespace certus {

struct SheetCell {
  enum class Kind : std::uint8_t { constant, formula, error, formula_without_value };

  /// Its text lies in the workbook's shared strings, or else in the sheet's own.
  std::size_t start = 0;
  std::uint32_t size = 0;
  /// From 0.
  std::uint16_t column = 0;
  bool is_shared = false;
  Kind kind = Kind::constant;
};

/// A row that has a text of at least one character, or a formula.
struct SheetRow {
  /// From 1, as the spreadsheet shows it.
  std::uint64_t number = 0;
  /// Those that hold something, from left to right.
  std::span<const SheetCell> cells;
};

struct CellPosition {
  std::uint64_t row = 0;
  std::size_t column = 0;
};

struct MergedCells {
  CellPosition first;
  CellPosition last;
};

/// The cells of a worksheet as texts. Requires that the workbook outlives it.
class Sheet {
 public:
  /// Throws `InputError` or `LimitReached`.
  Sheet(Workbook& workbook, const std::string& part, const std::string& place,
        const Budget& budget);
  Sheet(const Sheet&) = delete;
  Sheet& operator=(const Sheet&) = delete;

  [[nodiscard]] std::span<const SheetRow> rows() const { return rows_; }
  [[nodiscard]] std::span<const MergedCells> merged() const { return merged_; }
  [[nodiscard]] std::string_view text(const SheetCell& cell) const {
    return std::string_view(cell.is_shared ? workbook_.strings : texts_)
        .substr(cell.start, cell.size);
  }

 private:
  class Reader;

  const Workbook& workbook_;
  std::string texts_;
  std::vector<SheetCell> cells_;
  std::vector<SheetRow> rows_;
  std::vector<MergedCells> merged_;
};

/// As in "C7".
std::string cell_name(CellPosition position);

}  // namespace certus
