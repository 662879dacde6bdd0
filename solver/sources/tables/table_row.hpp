#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "solver/sources/intake.hpp"

namespace certus {

struct Dialect {
  char separator = ',';
  /// Whether rows end in CR or CR LF. A line break inside quotes is then read as LF, so that a
  /// table keeps its values when its line ends are converted.
  bool ends_rows_with_return = false;
};

/// One row of a table, split by the full grammar: RFC 4180, with spaces allowed around quotes, and
/// with a quote inside a cell that does not start with one taken as it is.
struct TableRow {
  std::size_t start = 0;
  /// Where the next row starts.
  std::size_t end = 0;
  std::vector<std::string> cells;
  /// Whether it holds nothing but separators and spaces.
  bool is_blank = true;
  /// If set, the row is incomplete.
  std::optional<TextFault> fault;
};

/// Reuses the storage of `row`.
void split_row(std::string_view text, std::size_t start, Dialect dialect, TableRow& row);

/// The position after the next line end, or the end of the text.
std::size_t next_line(std::string_view text, std::size_t position);

}  // namespace certus
