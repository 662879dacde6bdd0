#pragma once

// Spoils a clean table as the benchmarks of the field do: some keys get further rows, whose other
// cells are those of rows drawn at random.

#include <cstdint>
#include <optional>
#include <ostream>

#include "solver/sources/loader/all_tables.hpp"

namespace certus {

struct Spoiling {
  /// The share of the result's rows that are in conflict.
  double conflicting_rows = 0.1;
  /// Instead, the share of keys.
  std::optional<double> conflicting_keys;
  /// The rows of a spoilt key are drawn evenly from this range, which starts at 2 or above.
  std::size_t smallest_block = 2;
  std::size_t largest_block = 2;
  std::uint64_t seed = 1;
};

struct SpoiltCounts {
  std::size_t rows = 0;
  std::size_t conflicting_keys = 0;
  std::size_t conflicting_rows = 0;
};

/// Writes the table as CSV: its own rows in their order, and the new ones at random places. One
/// without a key, or with only a key, is copied. The counts take the table to be clean.
SpoiltCounts write_dirty_table(AllTables& tables, const std::string& name, const Spoiling& spoiling,
                               const Budget& budget, std::ostream& out);

}  // namespace certus
