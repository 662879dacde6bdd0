#include "solver/conflicts/rows/row_groups.hpp"

namespace certus {

RowGroups group_rows(const JoinInput& left, const JoinInput& right, std::size_t element_bound,
                     const Budget& budget) {
  // One column is indexed without hashing, and a small index stays in the cache.
  constexpr std::size_t fewest_rows_to_partition = 100'000;
  return left.columns.size() > 1 && left.rows.count >= fewest_rows_to_partition
             ? group_rows_by_partition(left, right, budget)
             : group_rows_by_index(left, right, element_bound, budget);
}

RowGroups group_rows_by_index(const JoinInput& left, const JoinInput& right,
                              std::size_t element_bound, const Budget& budget) {
  TupleIndex index(left.rows, left.columns, element_bound, budget);
  RowGroups groups{.right = index.find(right.rows, right.columns, budget)};
  IdVector<GroupId, GroupId> renamed(index.size(), no_id<GroupId>);
  for (const GroupId group : groups.right) {
    if (group != no_id<GroupId>) renamed[group] = GroupId{};
  }
  for (GroupId& group : renamed) {
    if (group != no_id<GroupId>) group = to_id<GroupId>(groups.count++);
  }
  groups.left = std::move(index).take_groups();
  for (GroupId& group : groups.left) group = renamed[group];
  for (GroupId& group : groups.right) {
    if (group != no_id<GroupId>) group = renamed[group];
  }
  return groups;
}

}  // namespace certus
