// Matchings in bipartite graphs, against the plain search for augmenting paths.

#include <algorithm>
#include <numeric>
#include <set>

#include "solver/base/random.hpp"
#include "solver/polynomial/hopcroft_karp.hpp"
#include "solver/polynomial/karp_sipser.hpp"
#include "tests/support/catch.hpp"

namespace certus::test {
namespace {

bool reference_augment(const BipartiteGraph& graph, LeftId left, IdVector<RightId, LeftId>& owners,
                       IdVector<RightId, bool>& seen) {
  for (const RightId right : graph.edges[left]) {
    if (seen[right]) continue;
    seen[right] = true;
    if (owners[right] == no_id<LeftId> || reference_augment(graph, owners[right], owners, seen)) {
      owners[right] = left;
      return true;
    }
  }
  return false;
}

bool reference_saturates(const BipartiteGraph& graph) {
  IdVector<RightId, LeftId> owners(graph.right_count, no_id<LeftId>);
  return std::all_of(graph.edges.ids().begin(), graph.edges.ids().end(), [&](LeftId left) {
    IdVector<RightId, bool> seen(graph.right_count);
    return reference_augment(graph, left, owners, seen);
  });
}

/// A union of random perfect matchings, with the given share of edges left out.
BipartiteGraph thinned_regular_graph(std::size_t size, std::size_t degree, double lost,
                                     Random& random) {
  std::vector<std::vector<std::uint32_t>> matchings(degree, std::vector<std::uint32_t>(size));
  for (auto& matching : matchings) {
    std::iota(matching.begin(), matching.end(), 0);
    random.shuffle(matching);
  }
  BipartiteGraph graph{.right_count = size};
  for (std::size_t left = 0; left < size; ++left) {
    // Otherwise the first edges of all vertices would be a perfect matching.
    random.shuffle(matchings);
    for (const auto& matching : matchings) {
      if (!random.chance(lost)) graph.edges.push(RightId{matching[left]});
    }
    graph.edges.close();
  }
  return graph;
}

/// Also requires that it is a matching of the graph.
std::size_t matched_count(const BipartiteGraph& graph, const RightPartners& partners) {
  std::set<RightId> taken;
  const bool is_matching = std::all_of(partners.ids().begin(), partners.ids().end(), [&](LeftId a) {
    return partners[a] == no_id<RightId> || (std::ranges::count(graph.edges[a], partners[a]) > 0 &&
                                             taken.insert(partners[a]).second);
  });
  REQUIRE(is_matching);
  return taken.size();
}

std::size_t greedy_count(const BipartiteGraph& graph) {
  const Budget budget;
  Ticker ticker(budget);
  return matched_count(graph, match_greedily(graph.edges, graph.reversed_edges(), ticker));
}

}  // namespace

TEST_CASE("Hopcroft-Karp saturates the left side or shows that nothing does", "[solving]") {
  int violations = 0;
  int augmented = 0;
  for (int seed = 0; seed < 2000; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const std::size_t size = random.below(seed % 100 == 0 ? 1500 : 150);
    const BipartiteGraph graph =
        thinned_regular_graph(size, random.between(2, 4), seed % 3 * 0.06, random);
    const LeftMatching found = saturate_left(graph, {});
    REQUIRE(found.crowded.empty() == reference_saturates(graph));
    if (found.crowded.empty()) {
      REQUIRE(matched_count(graph, found.partners) == size);
      if (greedy_count(graph) < size) ++augmented;
      continue;
    }
    ++violations;
    std::set<RightId> neighbours;
    for (const LeftId left : found.crowded) {
      neighbours.insert(graph.edges[left].begin(), graph.edges[left].end());
    }
    REQUIRE(std::ranges::adjacent_find(found.crowded, std::greater_equal{}) == found.crowded.end());
    REQUIRE(neighbours.size() < found.crowded.size());
  }
  CHECK(violations > 300);
  CHECK(augmented > 300);
}

TEST_CASE("the greedy start leaves few vertices of a random graph free", "[solving]") {
  Random random(1);
  const BipartiteGraph graph = thinned_regular_graph(50'000, 3, 0, random);
  CHECK(greedy_count(graph) > 49'900);
  CHECK(matched_count(graph, saturate_left(graph, {}).partners) == 50'000);
}

}  // namespace certus::test
