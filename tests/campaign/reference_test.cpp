#include "solver/dichotomy/query_space.hpp"
#include "solver/dichotomy/tripaths/tripath_search.hpp"
#include "tests/campaign/support.hpp"
#include "verifier/campaign/instances/generator.hpp"

namespace certus::test::campaigns {
namespace {

/// With loops, and with edges inside blocks.
SolutionGraph random_graph(Random& random) {
  SolutionGraph graph;
  for (auto blocks = random.between(1, 9); blocks > 0; --blocks) {
    graph.blocks.add(random.chance(0.05) ? 1 : random.between(2, 3));
  }
  const std::size_t facts = graph.blocks.fact_count();
  graph.neighbours.resize(facts);
  for (auto edges = random.between(facts / 2, 2 * facts); edges > 0; --edges) {
    const auto left = to_id<FactId>(random.below(facts));
    const auto right = to_id<FactId>(random.below(facts));
    if (std::ranges::count(graph.neighbours[left], right) > 0) continue;
    graph.neighbours[left].push_back(right);
    if (left != right) graph.neighbours[right].push_back(left);
  }
  for (auto& neighbours : graph.neighbours) std::ranges::sort(neighbours);
  return graph;
}

/// One more pigeon than holes. Each fact puts a pigeon into a hole, and the padding blocks come
/// first, so that the pigeons straddle a machine word.
SolutionGraph pigeon_graph(std::size_t holes, std::size_t padding) {
  SolutionGraph graph;
  for (std::size_t i = 0; i < padding; ++i) graph.blocks.add(1);
  for (std::size_t i = 0; i <= holes; ++i) graph.blocks.add(holes);
  graph.neighbours.resize(graph.blocks.fact_count());
  const IdRange<FactId> seats(padding, graph.blocks.fact_count());
  for (const FactId seat : seats) {
    for (const FactId other : seats) {
      if (seat != other && raw(seat) % holes == raw(other) % holes)
        graph.neighbours[seat].push_back(other);
    }
  }
  return graph;
}

TEST_CASE("by its definition, Cert_k refutes pigeons in k holes but not in k + 1", "[campaign]") {
  const std::size_t k = GENERATE(2, 3);
  const std::size_t padding = GENERATE(0, 59, 60, 63, 64);
  CHECK(cert_by_definition(pigeon_graph(k, padding), k));
  CHECK_FALSE(cert_by_definition(pigeon_graph(k + 1, padding), k));
  CHECK_FALSE(cert_by_definition({}, k));
}

TEST_CASE("contraction keeps the answers of Cert_2 and Cert_3", "[campaign]") {
  Random random(1);
  ReferenceCert reference;
  std::array<int, 2> answers{};
  int shrunk = 0;
  for (int i = 0; i < 4000; ++i) {
    const SolutionGraph graph = random_graph(random);
    const std::optional<SolutionGraph> core = contracted(graph);
    if (core && core->blocks.fact_count() > 0 &&
        core->blocks.fact_count() < graph.blocks.fact_count())
      ++shrunk;
    for (const std::size_t k : {2, 3}) {
      const bool expected = cert_by_definition(graph, k);
      REQUIRE(reference.accepts(core, k) == expected);
      ++answers[expected ? 1 : 0];
    }
  }
  CHECK(std::min(answers[0], answers[1]) > 1000);
  CHECK(shrunk > 300);
}

TEST_CASE("with triples too, contraction and the table agree with the solver", "[campaign]") {
  constexpr std::array queries{"R(x | y), R(y | z), R(z | x)", "R(x | y), S(z | y), T(u | y)",
                               "R(x | y,z), R(y | z,u), R(v | u,x)",
                               "R(x | y), S(y | z), R(z | u), S(v | u)"};
  Random random(1);
  ReferenceCert reference;
  std::array<int, 2> answers{};
  for (int i = 0; i < 600; ++i) {
    const Query query = parse_query(random.pick(queries));
    InstanceDraft draft(query);
    draft.add_valuations(random.between(2, 6), random.between(2, 4), random);
    const Database database = draft.database();
    for (const std::size_t k : {2, 3}) {
      const SolveOptions cert{.algorithm = Algorithm::cert, .k = k, .use_theorems = false};
      const bool expected = solve(query, database, cert).answer == Answer::certain;
      const SolutionGraph graph = solution_graph(query, database, k).value();
      REQUIRE(cert_by_definition(graph, k) == expected);
      REQUIRE(reference.accepts(contracted(graph), k) == expected);
      ++answers[expected ? 1 : 0];
    }
  }
  CHECK(std::min(answers[0], answers[1]) > 100);

  int with_triples = 0;
  answers = {};
  for (int i = 0; i < 2000; ++i) {
    SolutionGraph graph = random_graph(random);
    const Blocks& blocks = graph.blocks;
    for (std::size_t tries = 2 * blocks.fact_count(); tries > 0; --tries) {
      FactTriple triple{};
      for (FactId& fact : triple) fact = to_id<FactId>(random.below(blocks.fact_count()));
      std::ranges::sort(triple);
      const auto block_of = [&](FactId fact) { return blocks.block_of(fact); };
      if (std::ranges::adjacent_find(triple, {}, block_of) != triple.end()) continue;
      graph.triples.push_back(triple);
    }
    const std::optional<SolutionGraph> core = contracted(graph);
    const bool expected = cert_by_definition(graph, 3);
    REQUIRE(reference.accepts(core, 3) == expected);
    ++answers[expected ? 1 : 0];
    with_triples += core && !core->triples.empty() ? 1 : 0;
  }
  CHECK(std::min(answers[0], answers[1]) > 300);
  CHECK(with_triples > 100);
}

TEST_CASE("a clique-database may lack only the edges within a block", "[campaign]") {
  const auto is_clique = [](const std::string& facts) {
    const Instance instance = parse_instance("q() :- R(x | y), R(y | z).\n" + facts);
    return is_clique_database(
        solution_graph(*as_two_atom_query(instance.query), instance.database));
  };
  CHECK(is_clique("R(a | b).\nR(b | c).\nR(c | a).\nR(d | e).\n"));
  CHECK(is_clique("R(a | b).\nR(b | c).\nR(b | d).\n"));
  CHECK_FALSE(is_clique("R(a | b).\nR(b | c).\nR(c | d).\n"));
}

TEST_CASE("the blind search finds tripaths just where the classifier does", "[campaign]") {
  const Budget budget;
  TripathSearch search(budget);
  Random random(1);
  int admitting = 0;
  int found = 0;
  QuerySpace(4, 2).for_each([&](const TwoAtomQuery& query) {
    if (!is_two_way_determined(to_query(query))) return;
    const Arms arms = search_arms(query, CentreShape::fork, 150, random);
    REQUIRE(to_text(parse_arms(to_text(arms))) == to_text(arms));
    const Tripath candidate = most_general_candidate(query, arms.centre, arms.words);
    if (is_tripath(candidate)) REQUIRE(search.admits_tripath(query, candidate.shape));
    admitting += search.admits_tripath(query, CentreShape::fork) ? 1 : 0;
    found += is_tripath(candidate) && candidate.shape == CentreShape::fork ? 1 : 0;
  });
  CHECK(admitting == 58);
  CHECK(found == admitting);
}

}  // namespace
}  // namespace certus::test::campaigns
