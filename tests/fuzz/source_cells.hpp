#pragma once

#include <numeric>
#include <optional>
#include <string>
#include <vector>

#include "solver/sources/source.hpp"

namespace certus {

struct SourceCells {
  std::vector<std::string> names;
  std::vector<std::vector<std::optional<std::string>>> rows;

  /// Requires one thread.
  void add(const RowBatch& batch) {
    for (std::size_t row = 0; row < batch.row_count(); ++row) {
      auto& cells = rows.emplace_back();
      for (const auto& column : batch.columns) {
        cells.push_back(column[row].is_null ? std::nullopt
                                            : std::optional<std::string>(column[row].text()));
      }
    }
  }
};

/// All of the first table of the source that `open` makes of a `ReadContext`.
template <class Open>
SourceCells read_first_table(const Open& open) {
  const LoadOptions options;
  const Budget budget = Budget{.memory_bytes = 1 << 24}.within(2);
  std::vector<std::string> warnings;
  const ReadContext context{options, budget, warnings};
  const auto source = open(context);
  const auto table = source->open_table(source->table_names(context).at(0), {}, context);
  SourceCells cells;
  for (const SourceColumn& column : table->columns()) cells.names.push_back(column.name);
  ScanRequest request{.columns = std::vector<std::size_t>(cells.names.size())};
  std::iota(request.columns.begin(), request.columns.end(), 0);
  table->scan(
      request, [&](const RowBatch& batch) { cells.add(batch); }, context);
  return cells;
}

}  // namespace certus
