#pragma once

// Tiny dirty tables, with all their repairs.

#include <optional>
#include <string>
#include <vector>

#include "solver/base/random.hpp"

namespace certus::test {

struct DirtyTable {
  using Row = std::vector<std::optional<std::string>>;

  std::string name;
  /// Each with its name and its type in SQL. The key comes first, and is empty if it is trusted.
  std::vector<std::pair<std::string, std::string>> columns;
  std::size_t key_length = 0;
  std::vector<Row> rows{};
  /// For each row, a number that it shares with the rows that it is in conflict with.
  std::vector<std::size_t> blocks{};

  [[nodiscard]] std::string csv() const;
};

struct DirtyTables {
  std::vector<DirtyTable> tables;
  /// For each repair, table and row: whether it is kept.
  std::vector<std::vector<std::vector<bool>>> repairs;

  /// CREATE TABLE statements, with the keys.
  [[nodiscard]] std::string schema() const;
};

/// The tables r and s, which have keys, and the trusted t. They have NULLs, also in keys, repeated
/// rows, and equal values that are spelled differently.
DirtyTables random_dirty_tables(Random& random);

}  // namespace certus::test
