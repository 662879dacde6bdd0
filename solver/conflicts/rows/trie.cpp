#include "solver/conflicts/rows/trie.hpp"

#include "solver/base/assert.hpp"
#include "solver/conflicts/rows/ordering.hpp"

namespace certus {

Trie::Trie(RowView rows, std::span<const std::size_t> columns) : levels_(columns.size()) {
  std::vector<KeyedRow> order(rows.count);
  for (std::uint32_t row = 0; row < rows.count; ++row) order[row].row = row;
  for (std::size_t level = columns.size(); level-- > 0;) {
    for (KeyedRow& row : order) row.key = raw(rows[row.row][columns[level]]);
    sort_by_key(order);
  }
  const auto begin_siblings = [](Level& level) {
    level.starts.push_back(static_cast<std::uint32_t>(level.values.size()));
  };
  begin_siblings(levels_[0]);
  const ElementId* previous = nullptr;
  for (const KeyedRow& keyed : order) {
    const ElementId* row = rows[keyed.row];
    std::size_t level = 0;
    while (previous != nullptr && previous[columns[level]] == row[columns[level]]) {
      ++level;
      CERTUS_ASSERT(level < columns.size());
    }
    for (; level < columns.size(); ++level) {
      levels_[level].values.push_back(row[columns[level]]);
      if (level + 1 < columns.size()) begin_siblings(levels_[level + 1]);
    }
    leaf_rows_.push_back(keyed.row);
    previous = row;
  }
  for (Level& level : levels_) begin_siblings(level);
}

}  // namespace certus
