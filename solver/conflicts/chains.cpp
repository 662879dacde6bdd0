// The rows of a group are sorted, the furthest value first. Each distinct value gets a link, which
// holds if a row with that value does, or the link before it.
//
// A link holds in every repair once the rows down to it include a whole block. A join that settles
// answers ends the chain there, and so sorts only the few rows in conflict that lie further out.

#include "solver/conflicts/chains.hpp"

#include "solver/base/assert.hpp"

namespace certus {

/// For each group, the first link that is settled or lists a whole block.
IdVector<GroupId, Chains::Link> Chains::sure_links(const Blocks& blocks, const Part& part,
                                                   const TupleIndex& index,
                                                   std::size_t column) const {
  IdVector<GroupId, Link> sure(index.size());
  const auto offer = [&](GroupId group, Link link) {
    if (link.depth <= sure[group].depth) sure[group] = link;
  };
  const RowView rows = part.view();
  // The rows just before this one are so many facts of its block, all in its group.
  std::size_t covered = 0;
  std::uint64_t deepest = 0;
  for (std::size_t row = 0; row < rows.count; ++row) {
    const GroupId group = index.groups()[row];
    const std::uint64_t own = depth(rows[row][column]);
    if (is_settled(part.nodes[row])) {
      offer(group, {own, part.nodes[row]});
      covered = 0;
    } else if (part.facts) {
      const BlockId block = blocks.block_of(part.facts->fact(row));
      const bool continues = covered > 0 && index.groups()[row - 1] == group &&
                             blocks.block_of(part.facts->fact(row - 1)) == block;
      covered = continues ? covered + 1 : 1;
      deepest = continues ? std::max(deepest, own) : own;
      if (covered == blocks.facts(block).size()) offer(group, {deepest, always});
    }
  }
  return sure;
}

Chains::Chains(JoinContext& context, const Part& part, const TupleIndex& index, std::size_t column,
               const OrderKeys& keys, Direction direction)
    : keys_(keys), flip_(direction == Direction::upwards ? UINT64_MAX : 0) {
  Conflicts& conflicts = context.conflicts;
  const auto sure = sure_links(*conflicts.blocks, part, index, column);
  const auto is_cut = [&](GroupId group) { return context.settles && sure[group].node != absent; };
  const RowView rows = part.view();
  const auto members = Jagged<GroupId, std::uint32_t>::gather(index.size(), [&](const auto& add) {
    for (std::uint32_t row = 0; row < rows.count; ++row) {
      const GroupId group = index.groups()[row];
      if (is_settled(part.nodes[row])) continue;
      if (!is_cut(group) || depth(rows[row][column]) < sure[group].depth) add(group, row);
    }
  });
  context.check_room(2 * members.items().size(), 0);
  links_.reserve(index.size(), members.items().size() + (context.settles ? index.size() : 0));

  const ShapeId shape = conflicts.shapes.add({part.atoms, 0});
  std::vector<KeyedRow> sorted;
  Ticker ticker(context.budget);
  for (const GroupId group : members.ids()) {
    ticker.tick();
    sorted.clear();
    for (const auto row : members[group]) sorted.push_back({depth(rows[row][column]), row});
    sort_by_key(sorted);
    NodeId previous = no_node;
    for (std::size_t begin = 0, end = 1; begin < sorted.size(); begin = end++) {
      while (end < sorted.size() && sorted[end].key == sorted[begin].key) ++end;
      NodeId node = part.nodes[sorted[begin].row];
      if (end > 1) {
        node = to_id<NodeId>(conflicts.node_count++);
        for (std::size_t i = begin; i < end; ++i) {
          conflicts.rules.push_back({node, part.nodes[sorted[i].row], no_node, shape});
        }
        // The link comes last, which lets a reader walk the chain without recursion.
        if (previous != no_node) conflicts.rules.push_back({node, previous, no_node, shape});
        if (sure[group].node == always && sure[group].depth == sorted[begin].key) {
          CERTUS_ASSERT(!context.settles);
          context.covering.push_back(node);
        }
      }
      links_.push({sorted[begin].key, previous = node});
    }
    if (is_cut(group)) links_.push(sure[group]);
    links_.close();
  }
  check_node_count(conflicts.node_count);
}

}  // namespace certus
