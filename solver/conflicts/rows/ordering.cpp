// Comparing values through the dictionary misses the cache at every step. So each value is
// abbreviated to a 64-bit key that never contradicts the order, and the keys are radix-sorted. Only
// rows with equal keys are looked at again, by their next bytes or their next column. Everyday
// numbers, dates and short texts fit their keys exactly, and then need no sorting to be compared.

#include "solver/conflicts/rows/ordering.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <charconv>
#include <limits>
#include <utility>

#include "solver/query/expressions/values.hpp"

namespace certus {
namespace {

struct Abbreviation {
  std::uint64_t key = 0;
  /// Two values whose exact keys are equal are equal.
  bool is_exact = false;
};

bool is_decimal_digit(char byte) { return byte >= '0' && byte <= '9'; }

/// The nearest double. It tells apart any two numbers of up to 15 digits.
Abbreviation abbreviate_number(std::string_view text) {
  constexpr std::size_t exact_digits = 15;
  const bool is_negative = text.starts_with('-');
  if (is_negative) text.remove_prefix(1);
  const bool is_exact = text.size() <= exact_digits;
  double size = 0;
  if (is_exact) {
    std::int64_t units = 0;
    std::int64_t unit = 0;
    for (const char byte : text) {
      unit = byte == '.' ? 1 : 10 * unit;
      if (byte != '.') units = 10 * units + (byte - '0');
    }
    size = static_cast<double>(units);
    if (unit != 0) size /= static_cast<double>(unit);
  } else if (std::from_chars(text.data(), text.data() + text.size(), size).ec != std::errc{}) {
    size = text.starts_with('0') ? 0 : std::numeric_limits<double>::infinity();
  }
  constexpr std::uint64_t zero = std::uint64_t{1} << 63;
  const auto bits = std::bit_cast<std::uint64_t>(size);
  return {is_negative ? zero - bits : zero + bits, is_exact};
}

/// The digits of a date or a timestamp, from the year down.
Abbreviation abbreviate_time(std::string_view text, int wanted_digits) {
  std::uint64_t key = 0;
  for (const char byte : text) {
    if (!is_decimal_digit(byte)) continue;
    if (wanted_digits-- == 0) return {key, false};
    key = 10 * key + (byte - '0');
  }
  for (; wanted_digits > 0; --wanted_digits) key *= 10;
  return {key, true};
}

Abbreviation abbreviate_text(std::string_view text) {
  std::uint64_t key = 0;
  for (std::size_t i = 0; i < std::min(sizeof key, text.size()); ++i) {
    key |= std::uint64_t{static_cast<unsigned char>(text[i])} << (56 - 8 * i);
  }
  return {key, text.size() <= sizeof key && !text.ends_with('\0')};
}

Abbreviation abbreviate(std::string_view text, const Type& type) {
  if (type.is_number()) return abbreviate_number(text);
  if (type.kind == TypeKind::date) return abbreviate_time(text, 8);
  if (type.kind == TypeKind::timestamp) return abbreviate_time(text, 19);
  return type.kind == TypeKind::interval ? Abbreviation{} : abbreviate_text(text);
}

bool has_smaller_key(const KeyedRow& a, const KeyedRow& b) { return a.key < b.key; }

void radix_sort(std::span<KeyedRow> rows) {
  std::uint64_t differing = 0;
  for (const KeyedRow& row : rows) differing |= row.key ^ rows[0].key;
  const auto spare = std::make_unique_for_overwrite<KeyedRow[]>(rows.size());
  std::span<KeyedRow> from = rows;
  std::span<KeyedRow> to(spare.get(), rows.size());
  while (differing != 0) {
    const int shift = std::countr_zero(differing);
    differing &= ~(std::uint64_t{255} << shift);
    std::array<std::uint32_t, 256> starts{};
    for (const KeyedRow& row : from) ++starts[row.key >> shift & 255];
    std::uint32_t sum = 0;
    for (std::uint32_t& start : starts) sum += std::exchange(start, sum);
    for (const KeyedRow& row : from) to[starts[row.key >> shift & 255]++] = row;
    std::swap(from, to);
  }
  if (from.data() != rows.data()) std::ranges::copy(from, rows.begin());
}

class TupleSorter {
 public:
  TupleSorter(RowView rows, std::span<const Type> types, const Dictionary& dictionary, Nulls nulls)
      : rows_(rows), types_(types), dictionary_(dictionary), nulls_(nulls) {}

  /// Requires rows that agree before `column`.
  void sort(std::span<KeyedRow> run, std::size_t column) const {
    const auto differs = [&](const KeyedRow& row) {
      return rows_[row.row][column] != rows_[run[0].row][column];
    };
    while (column < types_.size() && std::ranges::none_of(run, differs)) ++column;
    if (column == types_.size()) return;
    set_keys(run, column);
    sort_by_key(run);
    if (run.front().key == run.back().key) return sort_by_comparing(run, column);

    // Deeper calls overwrite keys, so the ties are found first.
    std::vector<std::span<KeyedRow>> ties;
    for (std::size_t begin = 0, end = 1; begin < run.size(); begin = end++) {
      while (end < run.size() && run[end].key == run[begin].key) ++end;
      if (end - begin > 1) ties.push_back(run.subspan(begin, end - begin));
    }
    constexpr std::size_t tasks = 16;
    parallel_for_if(run.size() > run_length, std::min(tasks, ties.size()), [&](std::size_t task) {
      const std::size_t share = (ties.size() + tasks - 1) / tasks;
      for (std::size_t i = task * share; i < std::min(ties.size(), (task + 1) * share); ++i) {
        sort(ties[i], column);
      }
    });
  }

 private:
  [[nodiscard]] std::size_t common_prefix_length(std::span<const KeyedRow> run,
                                                 std::size_t column) const {
    std::string_view common = dictionary_.text(rows_[run[0].row][column]);
    // A stride finds a difference early even where neighbours are alike.
    for (const std::size_t stride : {run.size() / 64 + 1, std::size_t{1}}) {
      for (std::size_t i = 0; i < run.size() && !common.empty(); i += stride) {
        const std::string_view text = dictionary_.text(rows_[run[i].row][column]);
        common = {common.begin(), std::ranges::mismatch(common, text).in1};
      }
    }
    return common.size();
  }

  void set_keys(std::span<KeyedRow> run, std::size_t column) const {
    const Type& type = types_[column];
    const std::size_t skipped = type.kind == TypeKind::text ? common_prefix_length(run, column) : 0;
    in_runs(run.size(), [&](std::size_t begin, std::size_t end) {
      constexpr std::size_t ahead = 16;
      for (std::size_t i = begin; i < end; ++i) {
        if (i + ahead < end) dictionary_.prefetch_word(rows_[run[i + ahead].row][column]);
        const ElementId element = rows_[run[i].row][column];
        run[i].key = element == null_element
                         ? (nulls_ == Nulls::first ? 0 : UINT64_MAX)
                         : abbreviate(dictionary_.text(element).substr(skipped), type).key;
      }
    });
  }

  void sort_by_comparing(std::span<KeyedRow> run, std::size_t first_column) const {
    std::ranges::sort(run, [&](const KeyedRow& a, const KeyedRow& b) {
      for (std::size_t column = first_column; column < types_.size(); ++column) {
        const ElementId left = rows_[a.row][column];
        const ElementId right = rows_[b.row][column];
        if (left == right) continue;
        if (left == null_element || right == null_element) {
          return (left == null_element) == (nulls_ == Nulls::first);
        }
        return std::is_lt(
            compare_canonical(dictionary_.text(left), dictionary_.text(right), types_[column]));
      }
      return false;
    });
  }

  RowView rows_;
  std::span<const Type> types_;
  const Dictionary& dictionary_;
  Nulls nulls_;
};

}  // namespace

void sort_by_key(std::span<KeyedRow> rows) {
  constexpr std::size_t most_for_insertion = 16;
  constexpr std::size_t fewest_for_radix = 256;
  if (rows.size() <= most_for_insertion) {
    for (std::size_t i = 1; i < rows.size(); ++i) {
      for (std::size_t j = i; j > 0 && rows[j].key < rows[j - 1].key; --j) {
        std::swap(rows[j], rows[j - 1]);
      }
    }
  } else if (rows.size() < fewest_for_radix) {
    std::ranges::stable_sort(rows, has_smaller_key);
  } else if (std::ranges::is_sorted(rows, has_smaller_key)) {
    return;
  } else if (rows.size() <= run_length || job_count() == 1) {
    radix_sort(rows);
  } else {
    const std::array halves{rows.first(rows.size() / 2), rows.subspan(rows.size() / 2)};
    parallel_for(halves.size(), [&](std::size_t half) { radix_sort(halves[half]); });
    std::inplace_merge(rows.begin(), halves[1].begin(), rows.end(), has_smaller_key);
  }
}

std::vector<std::uint32_t> sorted_rows(RowView rows, std::span<const Type> types,
                                       const Dictionary& dictionary, Nulls nulls) {
  std::vector<KeyedRow> keyed(rows.count);
  for (std::uint32_t row = 0; row < rows.count; ++row) keyed[row].row = row;
  TupleSorter(rows, types, dictionary, nulls).sort(keyed, 0);
  std::vector<std::uint32_t> order(rows.count);
  std::ranges::transform(keyed, order.begin(), &KeyedRow::row);
  return order;
}

OrderKeys::OrderKeys(const ElementSet& set, const Type& type, const Dictionary& dictionary)
    : keys_(std::make_unique_for_overwrite<std::uint64_t[]>(dictionary.size())) {
  std::vector<ElementId> elements;
  set.append_to(elements);
  std::atomic<bool> are_exact{true};
  in_runs(elements.size(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const auto [key, is_exact] = abbreviate(dictionary.text(elements[i]), type);
      keys_[raw(elements[i])] = key;
      if (!is_exact) return are_exact.store(false);
    }
  });
  if (are_exact) return;
  std::uint64_t rank = 0;
  for (const auto i : sorted_rows({elements.data(), 1, elements.size()}, {&type, 1}, dictionary)) {
    keys_[raw(elements[i])] = rank++;
  }
}

}  // namespace certus
