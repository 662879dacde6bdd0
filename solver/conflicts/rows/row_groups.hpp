#pragma once

// Groups the rows of two tables by their values in the columns that they join on.

#include <vector>

#include "solver/conflicts/rows/tuple_index.hpp"

namespace certus {

struct JoinInput {
  RowView rows;
  std::vector<std::size_t> columns;
};

/// A group has rows of both tables. Groups are numbered in the order of their first left rows.
struct RowGroups {
  /// The group of each row, or `no_id` if it has no partner.
  std::vector<GroupId> left;
  std::vector<GroupId> right;
  std::size_t count = 0;

  bool operator==(const RowGroups&) const = default;
};

/// Takes the faster of the two ways below. All elements are below `element_bound`.
RowGroups group_rows(const JoinInput& left, const JoinInput& right, std::size_t element_bound,
                     const Budget& budget);

RowGroups group_rows_by_index(const JoinInput& left, const JoinInput& right,
                              std::size_t element_bound, const Budget& budget);

/// The sizes of the tasks of `group_rows_by_partition`, which do not change its result.
struct Partitioning {
  /// So many tuples and their hash table fit in a core's own cache.
  std::size_t rows_per_partition = 1 << 13;
  std::size_t rows_per_run = 1 << 16;
};

/// Requires at least one column.
RowGroups group_rows_by_partition(const JoinInput& left, const JoinInput& right,
                                  const Budget& budget, Partitioning sizes = {});

}  // namespace certus
