#include "solver/conflicts/part.hpp"

#include <numeric>

#include "solver/base/assert.hpp"

namespace certus {
namespace {

/// A group with a settled rule is settled, and one with just one node as its body is that node.
template <class RuleOfRow>
std::vector<NodeId> disjoin_rules(Conflicts& conflicts, const TupleIndex& index,
                                  const RuleOfRow& rule_of) {
  constexpr NodeId needs_helper{raw(absent) - 1};
  const std::vector<GroupId>& groups = index.groups();
  std::vector<NodeId> nodes(index.size(), absent);
  for (std::size_t row = 0; row < groups.size(); ++row) {
    NodeId& node = nodes[raw(groups[row])];
    if (is_settled(node)) continue;
    const Rule rule = rule_of(row);
    const bool stands_alone = node == absent && rule.second == no_node;
    node = is_settled(rule.first) || stands_alone ? rule.first : needs_helper;
  }
  const std::size_t first_helper = conflicts.node_count;
  for (NodeId& node : nodes) {
    if (node == needs_helper) node = to_id<NodeId>(conflicts.node_count++);
  }
  check_node_count(conflicts.node_count);
  if (conflicts.node_count == first_helper) return nodes;
  for (std::size_t row = 0; row < groups.size(); ++row) {
    const NodeId head = nodes[raw(groups[row])];
    if (raw(head) < first_helper || is_settled(head)) continue;
    conflicts.rules.emplace_back(rule_of(row)).head = head;
  }
  return nodes;
}

}  // namespace

void JoinContext::check_room(std::size_t rule_count, std::size_t width) const {
  const std::size_t total = conflicts.rules.size() + rule_count;
  check_node_count(total);
  constexpr std::size_t index_bytes_per_row = 20;
  budget.check_memory(
      total * sizeof(Rule) + rule_count * (width * sizeof(ElementId) + index_bytes_per_row),
      "the join of the query's atoms");
}

Matches concatenate(std::vector<Matches> pieces) {
  std::size_t count = 0;
  for (const Matches& piece : pieces) count += piece.rules.size();
  Matches all = std::move(pieces.front());
  all.cells.reserve(count * all.width);
  all.rules.reserve(count);
  for (Matches& piece : std::span(pieces).subspan(1)) {
    CERTUS_ASSERT(piece.width == all.width);
    all.cells.insert(all.cells.end(), piece.cells.begin(), piece.cells.end());
    all.rules.insert(all.rules.end(), piece.rules.begin(), piece.rules.end());
    piece = {};
  }
  return all;
}

TupleIndex index_part(const JoinContext& context, const Part& part,
                      std::span<const VariableId> by) {
  return {part.view(), columns_of(by, part.columns), context.element_bound(), context.budget};
}

std::vector<ElementId> first_rows(RowView rows, std::span<const std::size_t> columns,
                                  const TupleIndex& index) {
  std::vector<ElementId> cells(index.size() * columns.size());
  in_runs(index.size(), [&](std::size_t begin, std::size_t end) {
    ElementId* next = cells.data() + begin * columns.size();
    for (const GroupId group : IdRange<GroupId>(begin, end)) {
      const ElementId* row = rows[index.first_row(group)];
      for (const std::size_t column : columns) *next++ = row[column];
    }
  });
  return cells;
}

std::vector<NodeId> disjoin(JoinContext& context, const Part& part, const TupleIndex& index) {
  if (index.size() == part.size()) return part.nodes;
  const ShapeId shape = context.conflicts.shapes.add({part.atoms, 0});
  return disjoin_rules(context.conflicts, index, [&](std::size_t row) {
    return Rule{query_holds, part.nodes[row], no_node, shape};
  });
}

Part distinct_rows(JoinContext& context, const Part& part) {
  const TupleIndex index = index_part(context, part, part.boundary);
  return {.atoms = part.atoms,
          .boundary = part.boundary,
          .columns = part.boundary,
          .cells = first_rows(part.view(), columns_of(part.boundary, part.columns), index),
          .nodes = disjoin(context, part, index)};
}

Part merge_matches(JoinContext& context, AtomSet atoms, const Matches& matches) {
  const Variables boundary = context.graph.boundary(atoms);
  CERTUS_ASSERT(boundary.size() == matches.width);
  std::vector<std::size_t> columns(matches.width);
  std::iota(columns.begin(), columns.end(), 0);
  const TupleIndex index(matches.view(), columns, context.element_bound(), context.budget);
  return {.atoms = atoms,
          .boundary = boundary,
          .columns = boundary,
          .cells = first_rows(matches.view(), columns, index),
          .nodes = disjoin_rules(context.conflicts, index,
                                 [&](std::size_t row) { return matches.rules[row]; })};
}

}  // namespace certus
