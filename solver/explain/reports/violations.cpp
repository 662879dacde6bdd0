#include "solver/explain/reports/violations.hpp"

#include <algorithm>
#include <functional>

#include "solver/base/assert.hpp"
#include "solver/explain/reports/key_rows.hpp"

namespace certus {

KeyRows key_rows(const TableViolations& table, ViolationId violation) {
  const auto differing = table.differing[violation];
  KeyRows key{table.table.name, {}, table.table.key->size(), {differing.begin(), differing.end()}};
  key.columns.reserve(table.columns.size());
  for (const std::size_t column : table.columns) {
    key.columns.push_back(table.table.columns[column].name);
  }
  for (const ViolatingRow& row : table.rows[violation]) {
    CERTUS_ASSERT(row.version <= key.versions.size());
    if (row.version == key.versions.size()) {
      const auto cells = table.cells(row);
      key.versions.emplace_back().values.assign(cells.begin(), cells.end());
    }
    key.versions[row.version].places.push_back(
        {std::string(row.place.file), row.place.line, row.place.is_line});
  }
  sort_versions(key.versions);
  return key;
}

void ConflictCounts::rank_columns() {
  std::erase_if(columns, [](const InColumn& column) { return column.keys == 0; });
  std::ranges::stable_sort(columns, std::greater{}, &InColumn::keys);
}

ConflictCounts count_conflicts(const TableViolations& table) {
  ConflictCounts counts{table.table.name, table.rows.size()};
  for (const std::size_t column : table.columns) {
    counts.columns.push_back({table.table.columns[column].name});
  }
  for (const std::uint32_t position : table.differing.items()) ++counts.columns[position].keys;
  counts.rank_columns();
  return counts;
}

}  // namespace certus
