#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "certus/error.hpp"
#include "solver/sources/load_options.hpp"

namespace certus {

struct Dialect {
  char separator = ',';
  Quoting quoting = Quoting::doubled;
  /// Whether rows end in CR or CR LF. A line break inside quotes is then read as LF, so that a
  /// table keeps its values when its line ends are converted.
  bool ends_rows_with_return = false;
};

/// A fault in a piece of a file. Its line is counted only if it comes to be reported.
struct TextFault {
  std::size_t position = 0;
  std::string cause;
  /// Whether it is text after a closing quote.
  bool follows_quote = false;
};

/// A row that does not fit the layout, and so might fit another.
class RowFault : public InputError {
 public:
  RowFault(const std::string& file, std::size_t at_line, const TextFault& fault)
      : InputError(file, at_line, fault.cause), line(at_line), follows_quote(fault.follows_quote) {}

  std::size_t line;
  bool follows_quote;
};

/// One row of a table, split by the full grammar: RFC 4180, with spaces allowed around quotes, and
/// with a quote inside a cell that does not start with one taken as it is. A byte-order mark before
/// a row, which joining two files leaves, is dropped.
struct TableRow {
  std::size_t start = 0;
  /// Where the next row starts.
  std::size_t end = 0;
  std::vector<std::string> cells;
  std::vector<bool> is_quoted;
  /// Whether it holds nothing but separators and spaces.
  bool is_blank = true;
  /// Whether it could turn out otherwise if the text went on.
  bool touches_end = false;
  /// If set, the row is incomplete.
  std::optional<TextFault> fault;
};

/// Reuses the storage of `row`.
void split_row(std::string_view text, std::size_t start, Dialect dialect, TableRow& row);

/// The position after the next line end, or the end of the text.
std::size_t next_line(std::string_view text, std::size_t position);

}  // namespace certus
