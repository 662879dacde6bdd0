#include "solver/conflicts/join_groups.hpp"

#include <algorithm>

#include "solver/base/assert.hpp"
#include "solver/base/stage.hpp"
#include "solver/conflicts/rows/row_groups.hpp"

namespace certus {
namespace {

std::vector<VariableId> shared_variables(std::span<const VariableId> first,
                                         std::span<const VariableId> second) {
  std::vector<VariableId> shared;
  for (const VariableId variable : first) {
    if (variable != no_id<VariableId> && std::ranges::count(second, variable) > 0 &&
        std::ranges::count(shared, variable) == 0) {
      shared.push_back(variable);
    }
  }
  return shared;
}

/// Returns the number of groups.
std::size_t assign_sides(JoinGroups& groups, const Query& query, const Database& database,
                         const Budget& budget) {
  const AtomRows left(query, 0, database);
  const AtomRows right(query, 1, database);
  const auto left_variables = variables_by_position(query.atoms[0]);
  const auto right_variables = variables_by_position(query.atoms[1]);
  const auto shared = shared_variables(left_variables, right_variables);
  const RowGroups rows = group_rows({left.view(), columns_of(shared, left_variables)},
                                    {right.view(), columns_of(shared, right_variables)},
                                    database.dictionary().size(), budget);
  groups.sides.assign(database.fact_count(), {no_side, no_side});
  const auto assign = [&](const AtomRows& facts, std::span<const GroupId> found, std::size_t atom) {
    for (std::size_t i = 0; i < found.size(); ++i) {
      if (found[i] != no_id<GroupId>) groups.sides[facts.fact(i)][atom] = side_of(found[i], atom);
    }
  };
  assign(left, rows.left, 0);
  assign(right, rows.right, 1);
  return rows.count;
}

template <class Facts>
Conflicts rules_among(const JoinGroups& groups, const Facts& facts) {
  const Blocks& blocks = *groups.blocks;
  Conflicts conflicts{groups.blocks, blocks.fact_count() + groups.ids().size()};
  const ShapeId both = conflicts.shapes.add({1, 2});
  const ShapeId first_only = conflicts.shapes.add({1, 0});
  std::vector<bool> included(blocks.fact_count());
  std::vector<bool> inhabited(groups.members.size());
  for (const FactId fact : facts) {
    included[raw(fact)] = true;
    for (const SideId side : groups.sides[fact]) {
      if (side != no_side) inhabited[raw(side)] = true;
    }
  }
  const auto has_partner = [&](SideId side) {
    return side != no_side && inhabited[raw(opposite(side))];
  };

  conflicts.rules.reserve(facts.size());
  for (const FactId a : facts) {
    const SideId side = groups.sides[a][0];
    if (!has_partner(side)) continue;
    if (groups.is_solution(a, a)) {
      conflicts.rules.push_back({query_holds, node_of(a), node_of(a), both});
    } else if (groups.is_large(group_of(side))) {
      conflicts.rules.push_back({groups.helper(group_of(side)), node_of(a), no_node, first_only});
    } else {
      for (const FactId b : groups.members[opposite(side)]) {
        if (!included[raw(b)] || blocks.block_of(a) == blocks.block_of(b)) continue;
        conflicts.rules.push_back({query_holds, node_of(a), node_of(b), both});
      }
    }
  }
  std::vector<bool> defined(groups.ids().size());
  for (const Rule& rule : conflicts.rules) {
    if (rule.head != query_holds) defined[raw(rule.head) - blocks.fact_count()] = true;
  }
  for (const FactId b : facts) {
    const SideId side = groups.sides[b][1];
    if (side == no_side || !defined[raw(group_of(side))]) continue;
    conflicts.rules.push_back({query_holds, groups.helper(group_of(side)), node_of(b), both});
  }
  return conflicts;
}

}  // namespace

JoinGroups group_facts(const Query& query, const Database& database, const Budget& budget) {
  CERTUS_ASSERT(query.atoms.size() == 2 && !query.as_union);
  Stage stage("join");
  budget.report("joining");
  JoinGroups groups{database.shared_blocks()};
  const std::size_t group_count = assign_sides(groups, query, database, budget);
  check_node_count(database.fact_count() + group_count);
  stage.note("{} groups", group_count);
  budget.check();
  groups.members = Jagged<SideId, FactId>::gather(2 * group_count, [&](const auto& emit) {
    for (const FactId fact : groups.sides.ids()) {
      for (const SideId side : groups.sides[fact]) {
        if (side != no_side) emit(side, fact);
      }
    }
  });
  return groups;
}

Conflicts conflicts_among(const JoinGroups& groups, std::span<const FactId> facts) {
  CERTUS_ASSERT(std::ranges::is_sorted(facts));
  return rules_among(groups, facts);
}

Conflicts all_conflicts(const JoinGroups& groups) {
  return rules_among(groups, groups.blocks->facts());
}

}  // namespace certus
