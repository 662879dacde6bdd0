#pragma once

// What the readers refuse. docs/limits.md states each of these.

#include <cstddef>
#include <cstdint>
#include <string>

namespace certus {

/// Positions of a relation.
inline constexpr std::size_t max_arity = 4096;
/// Columns of a table, whether the query uses them or not.
inline constexpr std::size_t max_table_columns = 100'000;
/// Bytes in a line of a `.cqa` file, in a row of a table and in a query.
inline constexpr std::size_t max_line_bytes = std::size_t{64} << 20;
inline constexpr std::int32_t max_dimacs_variable = 100'000'000;
/// A compressed file may grow to the larger of a fixed size and a multiple of its own.
inline constexpr std::size_t free_decompressed_bytes = std::size_t{256} << 20;
inline constexpr std::size_t max_compression_ratio = 250;

inline std::string large_arity_cause() {
  return "a relation may have at most " + std::to_string(max_arity) + " positions";
}

inline std::string long_line_cause() {
  return "a line may be at most " + std::to_string(max_line_bytes >> 20) + " MB long";
}

}  // namespace certus
