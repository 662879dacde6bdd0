#pragma once

// Tiny dirty tables, and aggregate queries on them.

#include <array>
#include <string>
#include <vector>

#include "solver/base/random.hpp"

namespace certus::test {

/// r has the key k, s the key (k, j), and t is trusted.
inline constexpr std::array<const char*, 3> tiny_table_names{"r", "s", "t"};
inline constexpr const char* tiny_columns = "k, j, n, d, w";
inline constexpr const char* tiny_column_types =
    "k integer, j integer, n integer, d numeric(6,2), w text";

struct TinyRow {
  std::size_t table = 0;
  /// An empty one is NULL.
  std::array<std::string, 5> cells;
};

struct TinyTables {
  std::vector<TinyRow> rows;
  /// Each lists the rows that it keeps.
  std::vector<std::vector<std::size_t>> repairs;

  [[nodiscard]] std::string csv(std::size_t table) const;
};

TinyTables random_tiny_tables(Random& random);

/// SQL that selects its groups, and then its aggregates.
std::string random_aggregate(Random& random);

}  // namespace certus::test
