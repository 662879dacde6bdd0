#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "solver/sources/tables/table_row.hpp"

namespace certus {

/// How to read the rows of a table.
struct TableLayout {
  Dialect dialect;
  /// Where the first row of data starts.
  std::size_t body = 0;
  /// One for each column; empty where there is no name.
  std::vector<std::string> names;
  /// The column behind each position of the relation.
  std::vector<std::size_t> columns;
  /// Nameless columns that binding by position passes over, as a separator at the end of each line
  /// makes one. They must be empty.
  std::vector<std::size_t> margins;
};

/// Infers the separator, the title and the header from the first rows, as far as the options leave
/// them open, and adds a warning for each doubt. Throws `InputError` if the table is ambiguous or
/// does not fit the relation.
TableLayout find_layout(std::string_view text, const std::string& path, RelationId relation,
                        Intake& intake);

}  // namespace certus
