#include "solver/sources/intake.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "solver/files/folding.hpp"
#include "solver/files/limits.hpp"
#include "solver/files/utf8.hpp"
#include "solver/query/atoms/scanner.hpp"

namespace certus {

std::vector<std::size_t> cut_into_pieces(std::string_view text, std::size_t start,
                                         const std::string& name) {
  // Enough pieces to share out a small file; a large one gains from longer runs in its batches.
  const std::size_t piece_bytes = std::clamp<std::size_t>(text.size() / 16, 64 << 10, 512 << 10);
  std::vector<std::size_t> bounds{start};
  while (bounds.back() < text.size()) {
    std::size_t end = bounds.back() + piece_bytes;
    while (end < text.size() && text[end] != '\n' && text[end] != '\r') {
      if (++end - bounds.back() > max_line_bytes + piece_bytes) {
        throw InputError(name, line_number(text, end - 1), long_line_cause());
      }
    }
    if (end < text.size() && text.substr(end).starts_with("\r\n")) ++end;
    bounds.push_back(std::min(end + 1, text.size()));
  }
  return bounds;
}

}  // namespace certus
