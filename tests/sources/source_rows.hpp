#pragma once

// Looks at what a source delivers, without the loader.

#include <map>
#include <mutex>
#include <numeric>
#include <string>
#include <vector>

#include "solver/sources/source.hpp"
#include "tests/support/catch.hpp"

namespace certus::test::sources {

struct Reading {
  LoadOptions options{};
  Budget budget{};
  std::vector<std::string> warnings{};

  [[nodiscard]] ReadContext context() { return {options, budget, warnings}; }

  std::unique_ptr<SourceTable> open(Source& source, const std::string& name,
                                    const TableHint& hint = {}) {
    source.table_names(context());
    return source.open_table(name, hint, context());
  }

  /// As in "2: a|NULL", one row a line.
  std::string rows(SourceTable& table, const ScanRequest& request) {
    std::mutex mutex;
    std::map<std::size_t, std::string> batches;
    const auto keep = [&](const RowBatch& batch) {
      std::string text;
      for (std::size_t row = 0; row < batch.row_count(); ++row) {
        text += std::to_string(batch.lines[row]) + ':';
        char separator = ' ';
        for (const auto& column : batch.columns) {
          (text += separator) += column[row].is_null ? "NULL" : column[row].text();
          separator = '|';
        }
        text += '\n';
      }
      const std::scoped_lock lock(mutex);
      batches[batch.index] = text;
    };
    table.scan(request, keep, context());
    CHECK((batches.empty() || batches.rbegin()->first + 1 == batches.size()));
    std::string all;
    for (const auto& [index, text] : batches) all += text;
    return all;
  }

  /// A line of names with their types, then all rows, as SQL reads them.
  std::string dump(Source& source, const std::string& name, const TableHint& hint = {}) {
    const auto table = open(source, name, hint);
    std::string text;
    for (const SourceColumn& column : table->columns()) {
      text += (&column == table->columns().data() ? "" : "|") + column.name;
      if (!column.declared_type.empty()) text += ' ' + column.declared_type;
    }
    ScanRequest request{.columns = std::vector<std::size_t>(table->columns().size()),
                        .empty_is_null = true};
    std::iota(request.columns.begin(), request.columns.end(), 0);
    return text + '\n' + rows(*table, request);
  }

  /// The warnings since the last call.
  std::string take_warnings() {
    std::string text;
    for (const std::string& warning : warnings) text += warning + '\n';
    warnings.clear();
    return text;
  }
};

}  // namespace certus::test::sources
