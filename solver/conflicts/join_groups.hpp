#pragma once

// The solutions of a two-atom query. The facts that match either atom are grouped by the values of
// the shared variables, and each group is a complete bipartite set of solutions.

#include <array>
#include <span>
#include <vector>

#include "solver/conflicts/conflicts.hpp"
#include "solver/conflicts/rows/tuple_index.hpp"

namespace certus {

/// The facts of one group that match one atom: group g has the sides 2g and 2g + 1.
enum class SideId : std::uint32_t {};

inline constexpr SideId no_side = no_id<SideId>;

constexpr SideId side_of(GroupId group, std::size_t atom) {
  return to_id<SideId>(2 * std::size_t{raw(group)} + atom);
}
constexpr GroupId group_of(SideId side) { return GroupId{raw(side) / 2}; }
constexpr SideId opposite(SideId side) { return SideId{raw(side) ^ 1}; }

struct JoinGroups {
  std::shared_ptr<const Blocks> blocks;
  /// The side of each fact as the first and as the second atom; `no_side` without a partner.
  IdVector<FactId, std::array<SideId, 2>> sides;
  /// In increasing order, and never empty.
  Jagged<SideId, FactId> members;

  [[nodiscard]] IdRange<GroupId> ids() const { return IdRange<GroupId>(members.size() / 2); }

  /// Whether the query holds with `a` as its first atom and `b` as its second.
  [[nodiscard]] bool is_solution(FactId a, FactId b) const {
    return sides[a][0] != no_side && opposite(sides[a][0]) == sides[b][1];
  }
  /// Whether a helper encodes the group in fewer clauses than its pairs do.
  [[nodiscard]] bool is_large(GroupId group) const {
    const std::size_t left = members[side_of(group, 0)].size();
    const std::size_t right = members[side_of(group, 1)].size();
    return left * right > left + right;
  }
  /// Holds if a fact of the group's first side does. Only large groups use theirs.
  [[nodiscard]] NodeId helper(GroupId group) const {
    return to_id<NodeId>(blocks->fact_count() + raw(group));
  }
};

/// Requires a Boolean query of two atoms.
JoinGroups group_facts(const Query& query, const Database& database, const Budget& budget = {});

/// The rules among `facts`, which must be in increasing order, under the numbers of `groups`.
Conflicts conflicts_among(const JoinGroups& groups, std::span<const FactId> facts);
Conflicts all_conflicts(const JoinGroups& groups);

}  // namespace certus
