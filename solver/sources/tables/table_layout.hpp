#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "solver/sources/tables/table_row.hpp"
#include "solver/sources/tables/table_text.hpp"

namespace certus {

/// How to read the rows of a table.
struct TableLayout {
  Dialect dialect;
  /// Where the first row of data starts, and its line.
  std::size_t body = 0;
  std::size_t body_line = 1;
  /// The line of the header, or of the first row if there is none.
  std::size_t top_line = 0;
  /// One for each cell of a row; empty where the file gives no name.
  std::vector<std::string> header;
  /// The cell behind each column of the table, and the column's name.
  std::vector<std::size_t> cells;
  std::vector<std::string> names;
  /// Nameless cells that are no column, as a separator at the end of each line makes one. They must
  /// be empty.
  std::vector<std::size_t> margins;
  /// A row may lack the cells after these, for which only the header has separators.
  std::size_t fewest_cells = 0;
  /// One for each doubt.
  std::vector<std::string> warnings;
};

/// Whether it is a table as TPC-H's generator writes it, which a schema describes: without header
/// or quoting, and with a bar after each cell.
bool is_generator_output(const std::string& path, const TableHint& hint);

/// Infers the separator, the title and the header from the first rows, as far as the options leave
/// them open. Throws `InputError` if the table is ambiguous.
TableLayout find_layout(TableText& text, Quoting quoting, const TableHint& hint,
                        const ReadContext& context);

}  // namespace certus
