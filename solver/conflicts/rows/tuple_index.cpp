// One column of a large table is indexed by an array over the elements. Anything else goes into an
// open-addressing table whose slots hold a tag and a group; the tuple stays in the group's first
// row. Rows are hashed in batches, so that the loads of a batch overlap.

#include "solver/conflicts/rows/tuple_index.hpp"

#include <algorithm>
#include <array>

#include "solver/base/parallel.hpp"

namespace certus {
namespace {

constexpr std::size_t rows_fetched_ahead = 64;
constexpr std::size_t rows_per_task = 1 << 16;

std::uint32_t tag_of(std::uint64_t hash) { return static_cast<std::uint32_t>(hash); }

}  // namespace

TupleIndex::TupleIndex(RowView rows, std::vector<std::size_t> columns, std::size_t element_bound,
                       const Budget& budget)
    : rows_(rows), columns_(std::move(columns)), groups_(rows.count) {
  first_rows_.reserve(rows.count);
  if (columns_.size() == 1 && element_bound <= 16 * rows.count + 64) {
    index_by_element(element_bound);
  } else {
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
    const ElementId* known = rows_[first_rows_[slot.group]];
    bool equal = true;
    for (std::size_t i = 0; i < columns.size(); ++i) equal &= known[columns_[i]] == row[columns[i]];
    if (equal) return at;
  }
}

std::vector<GroupId> TupleIndex::find(RowView rows, std::span<const std::size_t> columns,
                                      const Budget& budget) const {
  std::vector<GroupId> found(rows.count);
  parallel_for((rows.count + rows_per_task - 1) / rows_per_task, [&](std::size_t task) {
    budget.check();
    const std::size_t begin = task * rows_per_task;
    const std::size_t end = std::min(rows.count, begin + rows_per_task);
    if (slots_.empty()) {
      for (std::size_t i = begin; i < end; ++i) found[i] = by_element_[rows[i][columns[0]]];
      return;
    }
    for_each_hash(rows, columns, begin, end, budget, [&](std::size_t i, std::uint64_t hash) {
      found[i] = slots_[probe(hash, rows[i], columns)].group;
    });
  });
  return found;
}

}  // namespace certus
