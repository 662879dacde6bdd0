// One hash table of a large input misses the cache several times for each row. Instead both tables
// are copied into partitions by hash, and each partition is joined in a small table. That tells
// every row the first left row with its tuple, and a group's number is the rank of that row.

#include <algorithm>
#include <bit>
#include <memory>
#include <utility>

#include "solver/base/parallel.hpp"
#include "solver/base/ranked_bits.hpp"
#include "solver/base/wide_instructions.hpp"
#include "solver/base/with_width.hpp"
#include "solver/conflicts/rows/row_groups.hpp"
#include "solver/model/packed_text.hpp"

namespace certus {
namespace {

constexpr std::uint32_t no_partner = raw(no_id<GroupId>);

/// A table's tuples, by partition and then in the order of their rows. An entry is a row number,
/// which the join replaces by its result, and the tuple.
class PartitionedTuples {
 public:
  PartitionedTuples(const JoinInput& input, std::size_t partition_count, std::size_t rows_per_run,
                    const Budget& budget)
      : row_count_(input.rows.count),
        entry_words_(1 + input.columns.size()),
        rows_per_run_(rows_per_run),
        budget_(budget),
        partitions_(std::make_unique_for_overwrite<std::uint16_t[]>(row_count_)),
        entries_(std::make_unique_for_overwrite<std::uint32_t[]>(row_count_ * entry_words_)),
        run_starts_((row_count_ + rows_per_run - 1) / rows_per_run) {
    for_each_run([&](std::size_t run, std::size_t begin, std::size_t end) {
      std::vector<std::uint32_t> sizes(partition_count);
      for (std::size_t row = begin; row < end; ++row) {
        const std::uint64_t hash = hash_tuple(input.rows[row], input.columns);
        partitions_[row] = static_cast<std::uint16_t>((hash >> 32) * partition_count >> 32);
        ++sizes[partitions_[row]];
      }
      run_starts_[run] = std::move(sizes);
    });
    std::uint32_t next = 0;
    for (std::size_t partition = 0; partition < partition_count; ++partition) {
      for (auto& starts : run_starts_) next += std::exchange(starts[partition], next);
      partition_starts_.push_back(next);
    }
    for_each_entry([&](std::size_t row, std::uint32_t* entry) {
      const ElementId* const cells = input.rows[row];
      *entry = static_cast<std::uint32_t>(row);
      for (const std::size_t column : input.columns) *++entry = raw(cells[column]);
    });
  }

  [[nodiscard]] std::span<std::uint32_t> entries(std::size_t partition) {
    return {entries_.get() + partition_starts_[partition] * entry_words_,
            entries_.get() + partition_starts_[partition + 1] * entry_words_};
  }

  /// Calls `visit(row, entry)` on several threads. Each goes through its rows in order, and so
  /// through each partition in order.
  template <class Visit>
  void for_each_entry(const Visit& visit) {
    for_each_run([&](std::size_t run, std::size_t begin, std::size_t end) {
      std::vector<std::uint32_t> places = run_starts_[run];
      for (std::size_t row = begin; row < end; ++row) {
        std::uint32_t* const entry = entries_.get() + places[partitions_[row]]++ * entry_words_;
        // The processor follows only a few streams by itself.
        __builtin_prefetch(entry + std::min<std::size_t>(16, end_of_entries() - entry));
        visit(row, entry);
      }
    });
  }

 private:
  [[nodiscard]] const std::uint32_t* end_of_entries() const {
    return entries_.get() + row_count_ * entry_words_;
  }

  template <class Task>
  void for_each_run(const Task& task) const {
    parallel_for(run_starts_.size(), [&](std::size_t run) {
      budget_.check();
      run_with_best_instructions(
          [&] { task(run, run * rows_per_run_, std::min(row_count_, (run + 1) * rows_per_run_)); });
    });
  }

  std::size_t row_count_;
  std::size_t entry_words_;
  std::size_t rows_per_run_;
  const Budget& budget_;
  std::unique_ptr<std::uint16_t[]> partitions_;
  std::unique_ptr<std::uint32_t[]> entries_;
  /// For each run of rows, its first entry in each partition.
  std::vector<std::vector<std::uint32_t>> run_starts_;
  std::vector<std::size_t> partition_starts_{0};
};

/// Replaces each row number by the first left row of its group, or by `no_partner`.
template <class Width>
void join_partition(std::span<std::uint32_t> left, std::span<std::uint32_t> right, Width width) {
  const std::size_t entry_words = 1 + width;
  const std::size_t left_count = left.size() / entry_words;
  // A slot holds a left entry, counted from 1.
  std::vector<std::uint32_t> slots(std::bit_ceil(4 * left_count + 1));
  const auto left_entry = [&](std::size_t number) { return &left[(number - 1) * entry_words]; };
  const auto slot_of = [&](const std::uint32_t* entry) -> std::uint32_t& {
    std::uint64_t hash = 0;
    for (std::size_t i = 1; i <= width; ++i) hash = hash_word(hash + entry[i]);
    for (std::size_t at = hash >> 32;; ++at) {
      std::uint32_t& slot = slots[at & (slots.size() - 1)];
      if (slot == 0) return slot;
      std::uint32_t difference = 0;
      for (std::size_t i = 1; i <= width; ++i) difference |= entry[i] ^ left_entry(slot)[i];
      if (difference == 0) return slot;
    }
  };
  std::vector<std::uint32_t> firsts(left_count + 1);
  for (std::uint32_t number = 1; number <= left_count; ++number) {
    std::uint32_t& slot = slot_of(left_entry(number));
    if (slot == 0) slot = number;
    firsts[number] = slot;
  }
  std::vector<std::uint32_t> results(left_count + 1, no_partner);
  for (std::size_t at = 0; at < right.size(); at += entry_words) {
    const std::uint32_t first = slot_of(&right[at]);
    right[at] = first == 0 ? no_partner : *left_entry(first);
    results[first] = right[at];
  }
  for (std::size_t number = 1; number <= left_count; ++number) {
    *left_entry(number) = results[firsts[number]];
  }
}

}  // namespace

RowGroups group_rows_by_partition(const JoinInput& left, const JoinInput& right,
                                  const Budget& budget, Partitioning sizes) {
  // With more, the places being written would no longer stay in the cache.
  constexpr std::size_t most_partitions = 2048;
  const std::size_t count =
      std::min(left.rows.count / sizes.rows_per_partition + 1, most_partitions);
  PartitionedTuples left_tuples(left, count, sizes.rows_per_run, budget);
  PartitionedTuples right_tuples(right, count, sizes.rows_per_run, budget);
  parallel_for(count, [&](std::size_t i) {
    budget.check();
    with_width(left.columns.size(), [&](auto width) {
      join_partition(left_tuples.entries(i), right_tuples.entries(i), width);
    });
  });

  RowGroups groups{std::vector<GroupId>(left.rows.count), std::vector<GroupId>(right.rows.count)};
  left_tuples.for_each_entry(
      [&](std::size_t row, const std::uint32_t* entry) { groups.left[row] = GroupId{*entry}; });
  RankedBits first_rows(left.rows.count);
  for (std::size_t row = 0; row < left.rows.count; ++row) {
    first_rows.mark_if(raw(groups.left[row]) == row, row);
  }
  groups.count = first_rows.count_marks();
  const auto group_of = [&](std::uint32_t first_row) {
    return first_row == no_partner ? no_id<GroupId> : GroupId{first_rows.rank(first_row)};
  };
  run_with_best_instructions([&] {
    for (GroupId& group : groups.left) group = group_of(raw(group));
  });
  right_tuples.for_each_entry(
      [&](std::size_t row, const std::uint32_t* entry) { groups.right[row] = group_of(*entry); });
  return groups;
}

}  // namespace certus
