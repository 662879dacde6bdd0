// Each row first learns the first row of its block. Most rows are their own first, and keep their
// order; the others are moved behind theirs. Repeated rows are then dropped block by block.

#include "solver/model/grouping.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <memory>
#include <numeric>
#include <optional>
#include <utility>

#include "certus/error.hpp"
#include "solver/base/assert.hpp"
#include "solver/base/parallel.hpp"
#include "solver/base/with_width.hpp"

namespace certus {
namespace {

using RowNumber = std::uint32_t;
constexpr RowNumber no_row = ~RowNumber{0};
constexpr std::size_t prefetch_distance = 24;

/// Rows of a fixed width. The loops are plain ones, because rows are too short for `memcmp`.
struct RowTable {
  ElementId* cells;
  std::size_t arity;

  ElementId* operator[](std::size_t row) const { return cells + row * arity; }

  [[nodiscard]] bool agree(std::size_t left, std::size_t right, std::size_t width) const {
    return with_width(width, [one = (*this)[left], other = (*this)[right]](auto count) {
      std::uint32_t difference = 0;
      for (std::size_t i = 0; i < count; ++i) difference |= raw(one[i]) ^ raw(other[i]);
      return difference == 0;
    });
  }

  [[nodiscard]] std::uint64_t hash(std::size_t row, std::size_t width) const {
    std::uint64_t mixed = 0;
    for (std::size_t i = 0; i < width; ++i) mixed = hash_word(mixed + raw((*this)[row][i]) + 1);
    return mixed;
  }

  void assign(std::size_t row, const ElementId* values) const {
    with_width(arity, [target = (*this)[row], values](auto count) {
      for (std::size_t i = 0; i < count; ++i) target[i] = values[i];
    });
  }
};

struct HashedRow {
  std::uint32_t hash;
  RowNumber row;
};

constexpr HashedRow empty_slot{0, no_row};

/// For each row in `rows`, in order, calls `found(row, first)` with the first of them that has the
/// same values in its first `width_of(row)` positions.
template <class WidthOf, class Found>
void match_by_hash(RowTable table, std::span<const RowNumber> rows, const WidthOf& width_of,
                   const Found& found) {
  if (rows.empty()) return;
  std::vector<HashedRow> slots(std::bit_ceil(rows.size() * 3 / 2 + 1), empty_slot);
  const std::size_t mask = slots.size() - 1;
  constexpr std::size_t group = 32;
  std::array<std::uint32_t, group> hashes;
  for (; !rows.empty(); rows = rows.subspan(std::min(group, rows.size()))) {
    const std::size_t count = std::min(group, rows.size());
    for (std::size_t i = 0; i < count; ++i) {
      hashes[i] = static_cast<std::uint32_t>(table.hash(rows[i], width_of(rows[i])) >> 32);
      __builtin_prefetch(&slots[hashes[i] & mask]);
    }
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t place = hashes[i];; ++place) {
        HashedRow& slot = slots[place & mask];
        if (slot.row == no_row) {
          slot = {hashes[i], rows[i]};
        } else if (slot.hash != hashes[i] || !table.agree(slot.row, rows[i], width_of(rows[i]))) {
          continue;
        }
        found(rows[i], slot.row);
        break;
      }
    }
  }
}

/// As `match_by_hash` on all rows, in parallel: each slice of rows is sorted into partitions by
/// hash, and each partition is matched in a table that fits the cache.
template <class WidthOf>
void match_in_partitions(RowTable table, const WidthOf& width_of, std::span<RowNumber> first_rows) {
  constexpr std::size_t slice_rows = 1 << 16;
  constexpr std::size_t partition_rows = 1 << 14;
  const int bits =
      std::clamp(static_cast<int>(std::bit_width(first_rows.size() / partition_rows)), 1, 10);
  const auto entries = std::make_unique_for_overwrite<HashedRow[]>(first_rows.size());
  std::vector<std::vector<RowNumber>> starts(first_rows.size() / slice_rows + 1);
  parallel_for(starts.size(), [&](std::size_t slice) {
    const auto first = static_cast<RowNumber>(slice * slice_rows);
    std::vector<std::uint64_t> hashes(std::min(slice_rows, first_rows.size() - first));
    std::vector<RowNumber> next((std::size_t{1} << bits) + 1);
    next[0] = first;
    for (RowNumber i = 0; i < hashes.size(); ++i) {
      hashes[i] = table.hash(first + i, width_of(first + i));
      ++next[(hashes[i] >> (64 - bits)) + 1];
      first_rows[first + i] = first + i;
    }
    std::partial_sum(next.begin(), next.end(), next.begin());
    starts[slice] = next;
    for (RowNumber i = 0; i < hashes.size(); ++i) {
      entries[next[hashes[i] >> (64 - bits)]++] = {static_cast<std::uint32_t>(hashes[i] >> 22),
                                                   first + i};
    }
  });
  parallel_for(std::size_t{1} << bits, [&](std::size_t partition) {
    std::size_t count = 0;
    for (const auto& slice : starts) count += slice[partition + 1] - slice[partition];
    std::vector<HashedRow> slots(std::bit_ceil(2 * count + 1), empty_slot);
    const std::size_t mask = slots.size() - 1;
    // Rows with the hash of an earlier one. They are compared later, when they can be prefetched.
    std::vector<std::pair<RowNumber, RowNumber>> repeats;
    for (const auto& slice : starts) {
      for (const HashedRow entry :
           std::span(&entries[0] + slice[partition], &entries[0] + slice[partition + 1])) {
        std::size_t place = entry.hash & mask;
        while (slots[place].row != no_row && slots[place].hash != entry.hash)
          place = (place + 1) & mask;
        if (slots[place].row == no_row) {
          slots[place] = entry;
        } else {
          repeats.emplace_back(entry.row, slots[place].row);
        }
      }
    }
    std::vector<RowNumber> colliding;
    for (std::size_t i = 0; i < repeats.size(); ++i) {
      if (i + prefetch_distance < repeats.size()) {
        __builtin_prefetch(table[repeats[i + prefetch_distance].first]);
        __builtin_prefetch(table[repeats[i + prefetch_distance].second]);
        __builtin_prefetch(&first_rows[repeats[i + prefetch_distance].first], 1);
      }
      const auto [row, first] = repeats[i];
      if (table.agree(first, row, width_of(row))) {
        first_rows[row] = first;
      } else {
        colliding.push_back(row);
      }
    }
    match_by_hash(table, colliding, width_of,
                  [&](RowNumber row, RowNumber first) { first_rows[row] = first; });
  });
}

/// Gives each row the first row with the same largest id in its key. Returns the rows for which
/// that may be of another block.
template <class Width>
std::vector<RowNumber> match_by_largest_id(RowTable table, Width key_length,
                                           std::size_t element_count,
                                           std::span<RowNumber> first_rows) {
  const auto id_range = [&](std::size_t row) {
    const ElementId* const key = table[row];
    std::pair range{key[0], key[0]};
    for (std::size_t i = 1; i < key_length; ++i) {
      range = {std::min(range.first, key[i]), std::max(range.second, key[i])};
    }
    return range;
  };
  std::vector<RowNumber> unsettled;
  std::vector<RowNumber> by_largest(element_count, no_row);
  for (RowNumber row = 0; row < first_rows.size(); ++row) {
    if (row + prefetch_distance < first_rows.size()) {
      __builtin_prefetch(&by_largest[raw(id_range(row + prefetch_distance).second)]);
    }
    const auto [smallest, largest] = id_range(row);
    RowNumber& first = by_largest[raw(largest)];
    first = std::min(first, row);
    first_rows[row] = first;
    if (smallest == null_element || (key_length > 1 && !table.agree(first, row, key_length))) {
      unsettled.push_back(row);
    }
  }
  return unsettled;
}

/// The first row of each row's block.
///
/// Elements are numbered as they first occur, so the largest id in a key tends to be new and to
/// grow from row to row. An array indexed by it settles most rows with sequential accesses, and
/// every row if the key has one position. Only the others need hashing.
std::vector<RowNumber> find_first_rows(RowTable table, std::size_t row_count,
                                       std::size_t key_length, std::size_t element_count,
                                       bool ids_follow_rows) {
  std::vector<RowNumber> first_rows(row_count);
  if (key_length == 0) return first_rows;
  // A row with a null in its key shares a block only with its own repetitions.
  const auto width_of = [&](RowNumber row) {
    const bool has_null = std::count(table[row], table[row] + key_length, null_element) > 0;
    return has_null ? table.arity : key_length;
  };
  constexpr std::size_t fewest_rows_for_partitions = 1 << 15;
  if (!ids_follow_rows && key_length > 1 && row_count >= fewest_rows_for_partitions) {
    match_in_partitions(table, width_of, first_rows);
    return first_rows;
  }
  std::vector<RowNumber> unsettled;
  constexpr std::size_t most_elements_per_row = 32;
  if (element_count > most_elements_per_row * row_count) {
    unsettled.resize(row_count);
    std::iota(unsettled.begin(), unsettled.end(), 0);
  } else {
    unsettled = with_width(key_length, [&](auto width) {
      return match_by_largest_id(table, width, element_count, first_rows);
    });
  }
  match_by_hash(table, unsettled, width_of,
                [&](RowNumber row, RowNumber first) { first_rows[row] = first; });
  return first_rows;
}

/// Moves the distinct rows among [first, end) to `target` and on. Returns their number.
/// `destinations`, unless it is empty, gets the place of each of these rows.
std::uint32_t keep_distinct_rows(RowTable table, RowNumber first, RowNumber end, RowNumber target,
                                 std::span<RowNumber> destinations) {
  constexpr std::size_t most_rows_to_compare_in_pairs = 24;
  RowNumber next = target;
  if (end - first <= most_rows_to_compare_in_pairs) {
    for (RowNumber row = first; row < end; ++row) {
      RowNumber kept = target;
      while (kept < next && !table.agree(kept, row, table.arity)) ++kept;
      if (!destinations.empty()) destinations[row] = kept;
      if (kept < next) continue;
      if (next != row) table.assign(next, table[row]);
      ++next;
    }
    return next - target;
  }
  std::vector<RowNumber> rows(end - first);
  std::iota(rows.begin(), rows.end(), first);
  std::vector<RowNumber> distinct;
  match_by_hash(
      table, rows, [&](RowNumber) { return table.arity; },
      [&](RowNumber row, RowNumber earliest) {
        if (!destinations.empty()) {
          destinations[row] = row == earliest ? target + static_cast<RowNumber>(distinct.size())
                                              : destinations[earliest];
        }
        if (row == earliest) distinct.push_back(row);
      });
  for (const RowNumber row : distinct) table.assign(next++, table[row]);
  return next - target;
}

/// Drops the later rows whose first row is a later one too. Returns the old numbers of those left.
std::vector<RowNumber> drop_unfounded_blocks(Rows& rows, std::size_t arity, RowNumber founding_rows,
                                             std::vector<RowNumber>& first_rows) {
  const RowTable table{rows.cells.data(), arity};
  std::vector<RowNumber> kept;
  for (RowNumber row = founding_rows; row < rows.count; ++row) {
    if (first_rows[row] >= founding_rows) continue;
    table.assign(founding_rows + kept.size(), table[row]);
    first_rows[founding_rows + kept.size()] = first_rows[row];
    kept.push_back(row);
  }
  rows.count = founding_rows + kept.size();
  first_rows.resize(rows.count);
  return kept;
}

/// The sizes of the blocks, if each already is a run of rows.
std::optional<std::vector<std::uint32_t>> sizes_of_runs(std::span<const RowNumber> first_rows) {
  RowNumber block_count = 0;
  RowNumber previous = 0;
  for (RowNumber row = 0; row < first_rows.size(); previous = first_rows[row++]) {
    if (first_rows[row] < previous) return std::nullopt;
    block_count += first_rows[row] == row ? 1 : 0;
  }
  std::vector<std::uint32_t> sizes(block_count);
  RowNumber blocks_begun = 0;
  for (RowNumber row = 0; row < first_rows.size(); ++row) {
    blocks_begun += first_rows[row] == row ? 1 : 0;
    sizes[blocks_begun - 1] = row + 1 - first_rows[row];
  }
  return sizes;
}

/// A counting sort in which only the later rows of a block, usually few, are copied aside and cause
/// random accesses. Returns the sizes of the blocks. `places`, if given, gets each row's new
/// number.
std::vector<std::uint32_t> sort_by_block(Rows& rows, std::size_t arity,
                                         std::vector<RowNumber> first_rows,
                                         std::vector<RowNumber>* places) {
  struct Follower {
    RowNumber row;
    RowNumber first;
  };
  const RowTable table{rows.cells.data(), arity};
  // At a block's first row: its size, and then the place for its next row. Elsewhere 0.
  std::vector<RowNumber> counts = std::move(first_rows);
  std::size_t follower_count = 0;
  for (RowNumber row = 0; row < rows.count; ++row) follower_count += counts[row] != row ? 1 : 0;
  // Written to for every row, and kept only for a follower: a branch could not be predicted.
  std::vector<Follower> followers(follower_count + 1);
  Follower* last = followers.data();
  for (RowNumber row = 0; row < rows.count; ++row) {
    *last = {row, counts[row]};
    counts[row] = counts[row] == row ? 1 : 0;
    last += 1 - counts[row];
  }
  followers.pop_back();
  const auto aside_cells = std::make_unique_for_overwrite<ElementId[]>(follower_count * arity);
  const RowTable aside{aside_cells.get(), arity};
  for (std::size_t i = 0; i < follower_count; ++i) {
    if (i + prefetch_distance < follower_count)
      __builtin_prefetch(&counts[followers[i + prefetch_distance].first]);
    ++counts[followers[i].first];
    aside.assign(i, table[followers[i].row]);
  }

  // The followers above a first row belong to earlier blocks, so it never moves up. A follower is
  // copied onto itself here, for the same reason as above.
  std::vector<std::uint32_t> sizes(rows.count - follower_count);
  std::size_t block = sizes.size();
  auto start = static_cast<RowNumber>(rows.count);
  for (RowNumber row = start; row-- > 0;) {
    const RowNumber size = counts[row];
    start -= size;
    CERTUS_ASSERT(size == 0 || start >= row);
    sizes[block - 1] = size;
    block -= size != 0 ? 1 : 0;
    table.assign(size != 0 ? start : row, table[row]);
    counts[row] = start + 1;
    if (places != nullptr) (*places)[row] = start;
  }
  for (std::size_t i = 0; i < follower_count; ++i) {
    if (i + 2 * prefetch_distance < follower_count) {
      __builtin_prefetch(&counts[followers[i + 2 * prefetch_distance].first]);
      __builtin_prefetch(table[counts[followers[i + prefetch_distance].first]], 1);
    }
    const RowNumber place = counts[followers[i].first]++;
    table.assign(place, aside[i]);
    if (places != nullptr) (*places)[followers[i].row] = place;
  }
  return sizes;
}

/// Shrinks the sizes to match. `destinations`, unless it is empty, gets each row's new number.
void drop_repeated_rows(Rows& rows, std::size_t arity, std::span<std::uint32_t> sizes,
                        std::span<RowNumber> destinations) {
  const RowTable table{rows.cells.data(), arity};
  RowNumber read = 0;
  RowNumber kept = 0;
  for (std::uint32_t& size : sizes) {
    const RowNumber first = read;
    read += size;
    if (size > 1) {
      size = keep_distinct_rows(table, first, read, kept, destinations);
    } else {
      if (kept != first) table.assign(kept, table[first]);
      if (!destinations.empty()) destinations[first] = kept;
    }
    kept += size;
  }
  rows.count = kept;
  rows.cells.resize(kept * arity);
}

}  // namespace

bool is_large(const IdVector<RelationId, Rows>& relations) {
  constexpr std::size_t fewest_rows_for_threads = 20'000;
  std::size_t count = 0;
  for (const Rows& rows : relations) count += rows.count;
  return count >= fewest_rows_for_threads;
}

std::vector<std::uint32_t> group_into_blocks(Rows& rows, const Signature& signature,
                                             std::size_t element_count,
                                             const GroupingOptions& options) {
  const std::size_t row_count = rows.count;
  if (row_count >= no_row) throw LimitReached("there are more than 2^32 facts");
  std::vector<RowNumber> first_rows =
      find_first_rows({rows.cells.data(), signature.arity}, row_count, signature.key_length,
                      element_count, options.ids_follow_rows);
  const auto founding_rows = static_cast<RowNumber>(std::min(options.founding_rows, row_count));
  const std::vector<RowNumber> later_rows =
      drop_unfounded_blocks(rows, signature.arity, founding_rows, first_rows);

  std::vector<RowNumber>* const places = options.facts_of_rows;
  if (places != nullptr) {
    places->resize(row_count);
    std::iota(places->begin(), places->end(), 0);
  }
  auto runs = sizes_of_runs(first_rows);
  std::vector<std::uint32_t> sizes =
      runs ? std::move(*runs) : sort_by_block(rows, signature.arity, std::move(first_rows), places);
  std::vector<RowNumber> destinations(places != nullptr ? rows.count : 0);
  drop_repeated_rows(rows, signature.arity, sizes, destinations);
  if (places == nullptr) return sizes;

  const std::vector<RowNumber> later_places(places->begin() + founding_rows, places->end());
  for (RowNumber row = 0; row < row_count; ++row)
    (*places)[row] = row < founding_rows ? destinations[(*places)[row]] : no_row;
  for (std::size_t i = 0; i < later_rows.size(); ++i)
    (*places)[later_rows[i]] = destinations[later_places[i]];
  return sizes;
}

}  // namespace certus
