// Comparing texts through the dictionary misses the cache at every step. So the tuples are
// radix-sorted by eight bytes of their first column, and compared only where those are equal.

#include "solver/plan/answers/answer_order.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace certus {
namespace {

struct KeyedRow {
  std::uint64_t key;
  std::size_t row;
};

std::size_t common_prefix_length(const Tuples& tuples, const Dictionary& dictionary) {
  std::string_view common = dictionary.text(tuples[0][0]);
  // A stride finds a difference early even where neighbours are alike.
  for (const std::size_t stride : {tuples.count / 64 + 1, std::size_t{1}}) {
    for (std::size_t row = 0; row < tuples.count && !common.empty(); row += stride) {
      const std::string_view text = dictionary.text(tuples[row][0]);
      common = {common.begin(), std::ranges::mismatch(common, text).in1};
    }
  }
  return common.size();
}

std::uint64_t leading_bytes(std::string_view text) {
  std::uint64_t key = 0;
  for (std::size_t i = 0; i < std::min<std::size_t>(8, text.size()); ++i) {
    key |= std::uint64_t{static_cast<unsigned char>(text[i])} << (56 - 8 * i);
  }
  return key;
}

void radix_sort(std::vector<KeyedRow>& rows) {
  std::array<std::array<std::size_t, 256>, 8> starts{};
  for (const KeyedRow& row : rows) {
    for (std::size_t byte = 0; byte < 8; ++byte) ++starts[byte][row.key >> 8 * byte & 255];
  }
  std::vector<KeyedRow> sorted(rows.size());
  for (std::size_t byte = 0; byte < 8; ++byte) {
    if (std::ranges::count(starts[byte], rows.size()) == 1) continue;
    std::size_t sum = 0;
    for (std::size_t& start : starts[byte]) sum += std::exchange(start, sum);
    for (const KeyedRow& row : rows) sorted[starts[byte][row.key >> 8 * byte & 255]++] = row;
    rows.swap(sorted);
  }
}

}  // namespace

void sort_by_text(Tuples& tuples, const Dictionary& dictionary) {
  if (tuples.count < 2) return;
  const std::size_t skipped = common_prefix_length(tuples, dictionary);
  std::vector<KeyedRow> rows(tuples.count);
  for (std::size_t row = 0; row < tuples.count; ++row) {
    rows[row] = {leading_bytes(dictionary.text(tuples[row][0]).substr(skipped)), row};
  }
  radix_sort(rows);
  const auto value = [&](ElementId element) {
    return std::pair(element != null_element, dictionary.text(element));
  };
  const auto precedes = [&](const KeyedRow& a, const KeyedRow& b) {
    return std::ranges::lexicographical_compare(tuples[a.row], tuples[b.row], {}, value, value);
  };
  for (auto begin = rows.begin(); begin != rows.end();) {
    const auto end =
        std::find_if(begin, rows.end(), [&](const KeyedRow& row) { return row.key != begin->key; });
    if (end - begin > 1) std::sort(begin, end, precedes);
    begin = end;
  }
  Tuples sorted{tuples.width};
  sorted.cells.reserve(tuples.cells.size());
  for (const KeyedRow& row : rows) sorted.add(tuples[row.row]);
  tuples = std::move(sorted);
}

}  // namespace certus
