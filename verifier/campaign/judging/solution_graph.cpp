#include "verifier/campaign/judging/solution_graph.hpp"

#include <absl/container/flat_hash_map.h>

#include <algorithm>

#include "solver/base/assert.hpp"
#include "solver/conflicts/join.hpp"
#include "solver/dichotomy/tripaths/unifier.hpp"

namespace certus {
namespace {

void insert_sorted(std::vector<FactId>& facts, FactId fact) {
  const auto place = std::ranges::lower_bound(facts, fact);
  if (place == facts.end() || *place != fact) facts.insert(place, fact);
}

}  // namespace

void add_edge(SolutionGraph& graph, FactId left, FactId right) {
  insert_sorted(graph.neighbours[left], right);
  insert_sorted(graph.neighbours[right], left);
}

SolutionGraph solution_graph(const TwoAtomQuery& query, const Database& database) {
  std::vector<VariableId> shared;
  std::ranges::copy_if(query.a, std::back_inserter(shared), [&](VariableId variable) {
    return std::ranges::count(query.b, variable) > 0;
  });
  IdVector<VariableId, ElementId> valuation(query.variable_count);
  std::vector<ElementId> join_values(shared.size());
  const auto matches = [&](const std::vector<VariableId>& atom, FactId fact) {
    const auto values = database.values(fact);
    const auto value_of = [&](VariableId variable) { return valuation[variable]; };
    for (std::size_t i = 0; i < atom.size(); ++i) valuation[atom[i]] = values[i];
    std::ranges::transform(shared, join_values.begin(), value_of);
    return std::ranges::equal(atom, values, {}, value_of);
  };

  SolutionGraph graph{database.blocks()};
  graph.neighbours.resize(database.fact_count());
  absl::flat_hash_map<std::vector<ElementId>, std::vector<FactId>> playing_a;
  for (const FactId fact : graph.blocks.facts()) {
    if (matches(query.a, fact)) playing_a[join_values].push_back(fact);
  }
  for (const FactId fact : graph.blocks.facts()) {
    const auto partners = matches(query.b, fact) ? playing_a.find(join_values) : playing_a.end();
    if (partners == playing_a.end()) continue;
    for (const FactId partner : partners->second) add_edge(graph, fact, partner);
  }
  return graph;
}

std::optional<SolutionGraph> solution_graph(const Query& query, const Database& database,
                                            std::size_t k) {
  CERTUS_ASSERT(k == 2 || k == 3);
  constexpr std::size_t bytes_for_solutions = 64 << 20;
  Solutions solutions;
  try {
    solutions = list_solutions(query, database, {.memory_bytes = bytes_for_solutions});
  } catch (const LimitReached&) {
    return std::nullopt;
  }
  SolutionGraph graph{database.blocks()};
  graph.neighbours.resize(database.fact_count());
  const auto is_forced = [&](FactId fact) {
    return graph.blocks.facts(graph.blocks.block_of(fact)).size() == 1;
  };
  std::vector<FactId> set;
  for (const SolutionId solution : solutions.ids()) {
    set.clear();
    for (const FactId fact : solutions[solution]) insert_sorted(set, fact);
    if (set.size() > k) continue;
    // A query of several parts has a great many triples, and most then hold an edge.
    if (set.size() == 3) {
      if (const auto forced = std::ranges::find_if(set, is_forced); forced != set.end()) {
        set.erase(forced);
      }
    }
    if (set.size() <= 2) {
      add_edge(graph, set.front(), set.back());
    } else {
      graph.triples.push_back({set[0], set[1], set[2]});
    }
  }
  return graph;
}

bool is_clique_database(const SolutionGraph& graph) {
  const Blocks& blocks = graph.blocks;
  Unifier components;
  components.reset(blocks.fact_count());
  for (const FactId fact : blocks.facts()) {
    for (const FactId other : graph.neighbours[fact]) components.unify(raw(fact), raw(other));
  }
  std::vector<std::size_t> sizes(blocks.fact_count());
  for (const FactId fact : blocks.facts()) ++sizes[components.find(raw(fact))];
  for (const FactId fact : blocks.facts()) {
    const std::uint32_t component = components.find(raw(fact));
    const auto own_block = blocks.facts(blocks.block_of(fact));
    std::size_t accounted = 0;
    for (const FactId other : own_block) accounted += components.find(raw(other)) == component;
    for (const FactId other : graph.neighbours[fact]) accounted += !own_block.contains(other);
    if (accounted != sizes[component]) return false;
  }
  return true;
}

}  // namespace certus
