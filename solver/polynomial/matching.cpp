#include "solver/polynomial/matching.hpp"

#include <algorithm>

#include "solver/conflicts/rows/atom_rows.hpp"
#include "solver/polynomial/hopcroft_karp.hpp"
#include "solver/polynomial/quasi_cliques.hpp"

namespace certus {
namespace {

/// The paper's H(D,q). Each edge is a fact that is no solution with itself.
struct BlockGraph {
  BipartiteGraph graph;
  IdVector<LeftId, BlockId> blocks;
  /// Parallel to the edges of `graph`.
  Jagged<LeftId, FactId> facts;
};

BlockGraph connect_blocks(const JoinGroups& groups, std::span<const FactId> facts,
                          const Cliques& cliques) {
  const Blocks& blocks = *groups.blocks;
  BlockGraph result;
  result.graph.right_count = cliques.count;
  result.graph.edges.reserve(blocks.block_count(), facts.size());
  result.facts.reserve(blocks.block_count(), facts.size());
  result.blocks.reserve(blocks.block_count());
  for (std::size_t i = 0; i < facts.size(); ++i) {
    const FactId fact = facts[i];
    if (!groups.is_solution(fact, fact)) {
      result.graph.edges.push(RightId{raw(cliques.of_fact[fact])});
      result.facts.push(fact);
    }
    if (i + 1 == facts.size() || blocks.block_of(facts[i + 1]) != blocks.block_of(fact)) {
      result.graph.edges.close();
      result.facts.close();
      result.blocks.push_back(blocks.block_of(fact));
    }
  }
  return result;
}

HallViolation describe_violation(const BlockGraph& h, std::span<const LeftId> crowded) {
  HallViolation violation;
  IdVector<RightId, CliqueId> numbers(h.graph.right_count, no_id<CliqueId>);
  std::size_t clique_count = 0;
  for (const LeftId left : crowded) {
    violation.blocks.push_back(h.blocks[left]);
    for (const RightId right : h.graph.edges[left]) {
      if (numbers[right] == no_id<CliqueId>) numbers[right] = to_id<CliqueId>(clique_count++);
    }
  }
  violation.cliques = Jagged<CliqueId, FactId>::gather(clique_count, [&](const auto& add) {
    for (const LeftId left : crowded) {
      const auto edges = h.graph.edges[left];
      for (std::size_t i = 0; i < edges.size(); ++i) add(numbers[edges[i]], h.facts[left][i]);
    }
  });
  return violation;
}

}  // namespace

bool supports_matching(const Query& query) {
  if (!query.is_boolean() || query.atoms.size() != 2) return false;
  for (std::size_t atom = 0; atom < 2; ++atom) {
    const auto own = variables_by_position(query.atoms[atom]);
    const auto other = variables_by_position(query.atoms[1 - atom]);
    for (std::size_t i = 0; i < query.relations[query.atoms[atom].relation].key_length; ++i) {
      if (own[i] != no_id<VariableId> && std::ranges::count(other, own[i]) == 0) return false;
    }
  }
  return true;
}

std::variant<Saturating, HallViolation> match_blocks(const JoinGroups& groups,
                                                     std::span<const FactId> facts,
                                                     const Budget& budget) {
  budget.report("matching");
  const Cliques cliques = find_cliques(groups, facts);
  const BlockGraph h = connect_blocks(groups, facts, cliques);
  budget.check();
  const LeftMatching matching = saturate_left(h.graph, budget);
  if (!matching.crowded.empty()) return describe_violation(h, matching.crowded);
  Saturating saturating{Repair(groups.blocks->block_count(), no_id<FactId>),
                        cliques.is_clique_database};
  for (const LeftId left : h.blocks.ids()) {
    const auto edges = h.graph.edges[left];
    const auto edge = std::ranges::find(edges, matching.partners[left]) - edges.begin();
    saturating.facts[h.blocks[left]] = h.facts[left][edge];
  }
  return saturating;
}

}  // namespace certus
