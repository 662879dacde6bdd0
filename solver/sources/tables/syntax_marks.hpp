#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "solver/files/byte_marks.hpp"
#include "solver/sources/tables/table_row.hpp"

namespace certus {

/// The bytes that matter to a dialect among 64 of a text: bit i stands for byte i.
struct SyntaxMarks {
  static constexpr std::size_t width = 64;

  std::uint64_t separators = 0;
  std::uint64_t feeds = 0;
  std::uint64_t returns = 0;
  std::uint64_t quotes = 0;
  std::uint64_t escapes = 0;
  bool operator==(const SyntaxMarks&) const = default;
};

/// Makes `marks` cover the text, and ends them with an entry that has none. Returns whether the
/// text is ASCII without NUL.
bool mark_syntax(std::string_view text, Dialect dialect, std::vector<SyntaxMarks>& marks,
                 Instructions instructions = Instructions::best);

}  // namespace certus
