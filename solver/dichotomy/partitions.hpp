#pragma once

// Up to renaming, a query without constants is a partition of its positions. A partition is written
// as a restricted growth string: each position has a variable in use, or the next new one.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "solver/model/ids.hpp"

namespace certus {

/// Beyond it, the number of partitions overflows 64 bits.
inline constexpr std::size_t max_positions = 24;

/// [n][m]: the ways to fill n more positions when m variables are in use.
inline constexpr auto completions = [] {
  std::array<std::array<std::uint64_t, max_positions + 1>, max_positions + 1> ways{};
  ways[0].fill(1);
  for (std::size_t n = 1; n <= max_positions; ++n) {
    for (std::size_t m = 0; m + n <= max_positions; ++m) {
      ways[n][m] = m * ways[n - 1][m] + ways[n - 1][m + 1];
    }
  }
  return ways;
}();

/// Fills `string` with the one of this rank in lexicographic order. Returns its number of
/// variables.
inline std::size_t unrank_partition(std::uint64_t rank, std::span<VariableId> string) {
  std::size_t used = 0;
  for (std::size_t i = 0; i < string.size(); ++i) {
    const std::uint64_t per_choice = completions[string.size() - i - 1][used];
    const std::size_t variable = std::min<std::size_t>(rank / per_choice, used);
    rank -= variable * per_choice;
    used = std::max(used, variable + 1);
    string[i] = to_id<VariableId>(variable);
  }
  return used;
}

}  // namespace certus
