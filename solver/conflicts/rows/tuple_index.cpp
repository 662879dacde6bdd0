// One column of a large table is indexed by an array over the elements, which needs no hashing and
// follows the order of the file. So are several columns if one of them is nearly a key; only the
// rows that it does not tell apart are hashed. Anything else goes into an open-addressing table
// whose slots hold a tag and a group, while the tuple stays in the group's first row. Those rows
// are hashed in batches, so that their loads overlap.

#include "solver/conflicts/rows/tuple_index.hpp"

#include <algorithm>
#include <array>

namespace certus {
namespace {

constexpr std::size_t rows_fetched_ahead = 64;
constexpr std::uint32_t no_leading_row = raw(no_id<GroupId>);

std::uint32_t tag_of(std::uint64_t hash) { return static_cast<std::uint32_t>(hash); }

/// The place in `columns` of the one with the most distinct elements in a few stretches of rows.
std::size_t most_varied_column(RowView rows, std::span<const std::size_t> columns) {
  constexpr std::size_t stretches = 8;
  const std::size_t length = std::min<std::size_t>(64, rows.count / stretches);
  std::vector<std::size_t> counts;
  for (const std::size_t column : columns) {
    std::vector<ElementId> sample;
    for (std::size_t i = 0; i < stretches * length; ++i) {
      sample.push_back(rows[i / length * (rows.count / stretches) + i % length][column]);
    }
    std::ranges::sort(sample);
    counts.push_back(std::unique(sample.begin(), sample.end()) - sample.begin());
  }
  return std::ranges::max_element(counts) - counts.begin();
}

}  // namespace

TupleIndex::TupleIndex(RowView rows, std::vector<std::size_t> columns, std::size_t element_bound,
                       const Budget& budget)
    : rows_(rows), columns_(std::move(columns)), groups_(rows.count) {
  first_rows_.reserve(rows.count);
  const bool is_dense = element_bound <= 16 * rows.count + 64;
  constexpr std::size_t fewest_rows_to_sample = 256;
  if (columns_.size() == 1 && is_dense) {
    index_by_element(element_bound);
  } else if (columns_.empty() || !is_dense || rows.count < fewest_rows_to_sample ||
             !index_by_leading_column(element_bound)) {
    index_by_hash(budget);
  }
}

void TupleIndex::index_by_element(std::size_t element_bound) {
  by_element_.assign(element_bound, no_id<GroupId>);
  const std::size_t column = columns_[0];
  for (std::uint32_t i = 0; i < rows_.count; ++i) {
    if (i + rows_fetched_ahead < rows_.count) {
      __builtin_prefetch(&by_element_[rows_[i + rows_fetched_ahead][column]]);
    }
    GroupId& group = by_element_[rows_[i][column]];
    if (group == no_id<GroupId>) group = first_rows_.add(i);
    groups_[i] = group;
  }
}

inline bool TupleIndex::equals(const ElementId* known, const ElementId* row,
                               std::span<const std::size_t> columns) const {
  bool equal = true;
  for (std::size_t i = 0; i < columns.size(); ++i) equal &= known[columns_[i]] == row[columns[i]];
  return equal;
}

inline std::size_t TupleIndex::next_with_tag(std::size_t at, std::uint64_t hash) const {
  while (slots_[at].group != no_id<GroupId> && slots_[at].tag != tag_of(hash)) at = after(at);
  return at;
}

template <class Visit>
void TupleIndex::for_each_hash(RowView rows, std::span<const std::size_t> columns,
                               std::size_t begin, std::size_t end, const Budget& budget,
                               const Visit& visit) const {
  std::array<std::uint64_t, rows_fetched_ahead> hashes;
  std::array<GroupId, rows_fetched_ahead> likely;
  Ticker ticker(budget);
  for (std::size_t first = begin; first < end; first += hashes.size()) {
    ticker.tick();
    const std::size_t count = std::min(hashes.size(), end - first);
    for (std::size_t i = 0; i < count; ++i) {
      hashes[i] = hash_tuple(rows[first + i], columns);
      __builtin_prefetch(&slots_[home(hashes[i])]);
    }
    // A likely match is confirmed in its row, which takes two more dependent loads.
    for (std::size_t i = 0; i < count; ++i) {
      likely[i] = slots_[next_with_tag(home(hashes[i]), hashes[i])].group;
      if (likely[i] != no_id<GroupId>) __builtin_prefetch(&first_rows_[likely[i]]);
    }
    for (std::size_t i = 0; i < count; ++i) {
      if (likely[i] != no_id<GroupId>) __builtin_prefetch(rows_[first_rows_[likely[i]]]);
    }
    for (std::size_t i = 0; i < count; ++i) visit(first + i, hashes[i]);
  }
}

void TupleIndex::index_by_hash(const Budget& budget) {
  slots_.resize(columns_.empty() ? 2 : 2 * rows_.count + 2);
  for_each_hash(rows_, columns_, 0, rows_.count, budget, [&](std::size_t i, std::uint64_t hash) {
    Slot& slot = slots_[probe(hash, rows_[i], columns_)];
    if (slot.group == no_id<GroupId>) {
      slot = {tag_of(hash), first_rows_.add(static_cast<std::uint32_t>(i))};
    }
    groups_[i] = slot.group;
  });
}

inline std::size_t TupleIndex::probe(std::uint64_t hash, const ElementId* row,
                                     std::span<const std::size_t> columns) const {
  for (std::size_t at = home(hash);; at = after(at)) {
    at = next_with_tag(at, hash);
    const Slot& slot = slots_[at];
    if (slot.group == no_id<GroupId>) return at;
    if (equals(rows_[first_rows_[slot.group]], row, columns)) return at;
  }
}

bool TupleIndex::index_by_leading_column(std::size_t element_bound) {
  leading_ = most_varied_column(rows_, columns_);
  const std::size_t column = columns_[leading_];
  IdVector<ElementId, std::uint32_t> firsts(element_bound, no_leading_row);
  std::size_t differing = 0;
  for (std::uint32_t i = 0; i < rows_.count; ++i) {
    if (i + rows_fetched_ahead < rows_.count) {
      __builtin_prefetch(&firsts[rows_[i + rows_fetched_ahead][column]]);
    }
    std::uint32_t& first = firsts[rows_[i][column]];
    if (first == no_leading_row) first = i;
    // For now a group is its first row, or `no_id` for one that will be hashed.
    const bool is_equal = first == i || equals(rows_[first], rows_[i], columns_);
    groups_[i] = is_equal ? GroupId{first} : no_id<GroupId>;
    constexpr std::size_t slack = 1024;
    if (!is_equal && ++differing > i / 3 + slack) return false;
  }
  leading_rows_ = std::move(firsts);
  slots_.resize(2 * differing + 2);
  for (std::uint32_t i = 0; i < rows_.count; ++i) {
    if (groups_[i] != no_id<GroupId>) {
      groups_[i] = raw(groups_[i]) == i ? first_rows_.add(i) : groups_[raw(groups_[i])];
      continue;
    }
    const std::uint64_t hash = hash_tuple(rows_[i], columns_);
    Slot& slot = slots_[probe(hash, rows_[i], columns_)];
    if (slot.group == no_id<GroupId>) slot = {tag_of(hash), first_rows_.add(i)};
    groups_[i] = slot.group;
  }
  return true;
}

void TupleIndex::find(RowView rows, std::span<const std::size_t> columns, std::span<GroupId> found,
                      const Budget& budget) const {
  if (slots_.empty()) {
    for (std::size_t i = 0; i < rows.count; ++i) found[i] = by_element_[rows[i][columns[0]]];
    return;
  }
  // A table that stays in the cache needs no batches.
  constexpr std::size_t most_cached_slots = 1 << 15;
  if (leading_rows_.empty() && slots_.size() > most_cached_slots) {
    return for_each_hash(rows, columns, 0, rows.count, budget,
                         [&](std::size_t i, std::uint64_t hash) {
                           found[i] = slots_[probe(hash, rows[i], columns)].group;
                         });
  }
  const auto by_hash = [&](const ElementId* row) {
    return slots_[probe(hash_tuple(row, columns), row, columns)].group;
  };
  if (leading_rows_.empty()) {
    for (std::size_t i = 0; i < rows.count; ++i) found[i] = by_hash(rows[i]);
    return;
  }
  for (std::size_t i = 0; i < rows.count; ++i) {
    found[i] = GroupId{leading_rows_[rows[i][columns[leading_]]]};
  }
  for (std::size_t i = 0; i < rows.count; ++i) {
    const std::uint32_t first = raw(found[i]);
    if (first == no_leading_row) continue;
    found[i] = equals(rows_[first], rows[i], columns) ? groups_[first] : by_hash(rows[i]);
  }
}

std::vector<GroupId> TupleIndex::find(RowView rows, std::span<const std::size_t> columns,
                                      const Budget& budget) const {
  std::vector<GroupId> found(rows.count);
  in_runs(rows.count, [&](std::size_t begin, std::size_t end) {
    budget.check();
    find(rows.slice(begin, end), columns, std::span(found).subspan(begin, end - begin), budget);
  });
  return found;
}

}  // namespace certus
