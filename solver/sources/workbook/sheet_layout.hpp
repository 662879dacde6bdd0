#pragma once

#include <span>
#include <string>
#include <vector>

#include "solver/sources/source.hpp"
#include "solver/sources/workbook/sheet.hpp"

namespace certus {

/// Where in a sheet its table lies.
struct SheetLayout {
  /// Those below the header.
  std::span<const SheetRow> rows;
  std::vector<SourceColumn> columns;
  /// The sheet's column behind each.
  std::vector<std::size_t> positions;
};

/// Passes over a title and empty columns, and warns of rows that may be no data.
SheetLayout find_sheet_layout(const Sheet& sheet, const TableHint& hint, const std::string& place,
                              const ReadContext& context);

}  // namespace certus
