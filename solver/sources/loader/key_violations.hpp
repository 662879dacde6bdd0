#pragma once

// The violated keys of tables, without a query. Cells are equal as they are for SQL.

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "solver/model/question.hpp"
#include "solver/sources/load_options.hpp"
#include "solver/sources/loader/origins.hpp"

namespace certus {

enum class ViolationId : std::uint32_t {};

struct ViolatingRow {
  RowPlace place;
  /// Equal rows have the same. A key's versions count from 0, in the order of their first rows.
  std::uint32_t version = 0;
  /// For `TableViolations::cells`.
  const char* stored = nullptr;
};

struct TableViolations {
  /// It has a key, and the compared columns have their types.
  Table table;
  /// The compared columns of `table`, the key first.
  std::vector<std::size_t> columns;
  std::size_t row_count = 0;
  /// A row with NULL in its key counts as a key of its own, and violates nothing.
  std::size_t key_count = 0;
  std::size_t null_key_count = 0;
  /// Rows that equal an earlier one in all compared columns, whether their key is violated or not.
  std::size_t repeat_count = 0;
  /// All rows of each violated key. Keys and rows are in the order of the sources.
  Jagged<ViolationId, ViolatingRow> rows;
  /// The positions in `columns` at which the rows of each violated key differ by value.
  Jagged<ViolationId, std::uint32_t> differing;
  /// What the rows refer to.
  std::shared_ptr<const void> storage;

  /// As written, one for each of `columns`, with nothing for NULL.
  [[nodiscard]] std::vector<std::optional<std::string_view>> cells(const ViolatingRow& row) const;
};

struct KeyViolations {
  /// Each table that has a key, in the order of the sources.
  std::vector<TableViolations> tables;
  std::vector<std::string> warnings;
};

/// `columns` holds NAME or TABLE.NAME; if it is empty, all are compared. Throws `InputError`, also
/// if no table has a key, or `LimitReached`.
KeyViolations find_key_violations(std::span<const std::string> sources,
                                  std::span<const std::string> columns, const LoadOptions& options,
                                  const Budget& budget = {});

}  // namespace certus
