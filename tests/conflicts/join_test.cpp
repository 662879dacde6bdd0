// The size of the rules, which is what keeps the join near-linear.

#include "solver/conflicts/join.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include "solver/base/parallel.hpp"
#include "solver/base/random.hpp"
#include "solver/conflicts/unfold.hpp"
#include "solver/model/union.hpp"
#include "solver/plan/answers/greedy_refuter.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "tests/support/catch.hpp"

namespace certus::test {
namespace {

template <std::size_t Arity>
void add_numbers(DatabaseBuilder& builder, std::uint32_t relation,
                 const std::array<std::size_t, Arity>& numbers) {
  std::array<ElementId, Arity> row{};
  for (std::size_t i = 0; i < Arity; ++i) row[i] = builder.element(std::to_string(numbers[i]));
  builder.add(RelationId{relation}, row);
}

/// The rows that have a neighbour in their group with a greater, or another, value.
Query neighbour_query(Operator op) {
  Query query = parse_query("q(a) :- R(a | g, x), R(b | g, y)");
  const auto variable = [&](std::size_t atom, std::size_t column) {
    return std::get<VariableId>(query.atoms[atom].terms[column]);
  };
  const Type type{TypeKind::bigint};
  const Branch branch{3,
                      {{.op = Operator::variable, .type = type, .index = raw(variable(0, 0))}},
                      {{variable(0, 2), op, variable(1, 2), type}}};
  query.as_union = std::make_shared<Union>(Union{{branch}});
  return query;
}

/// Every key has a row in each of two groups, so no chain ever lists a whole block.
Database straddling_blocks(const Query& query, std::size_t keys) {
  DatabaseBuilder builder(query);
  for (std::size_t key = 0; key < keys; ++key) {
    add_numbers<3>(builder, 0, {key, 0, key});
    add_numbers<3>(builder, 0, {key, 1, key});
  }
  return std::move(builder).build();
}

}  // namespace

TEST_CASE("a comparison takes a few rules for each row, and none for each pair", "[join]") {
  const Query query = neighbour_query(GENERATE(Operator::less, Operator::not_equal));
  const Database database = straddling_blocks(query, 2000);
  const Candidates candidates = find_candidates(query, database, {});
  CHECK(candidates.count >= 1999);
  CHECK(candidates.conflicts.rules.size() <= 6 * database.fact_count());
}

TEST_CASE("candidates on one long chain are refuted without walking it for each", "[join]") {
  const Query query = neighbour_query(Operator::less);
  const Database database = straddling_blocks(query, 20'000);
  const Candidates open = sift_candidates(query, database, Goal::certain, {}).open;
  REQUIRE(open.count == 19'999);
  // Walking would use up the search's steps within a few hundred candidates.
  const std::vector<CandidateId> all(open.ids().begin(), open.ids().end());
  CHECK(refute_greedily(all, open, CertainNodes(open.conflicts), nullptr, {}).size() == all.size());

  std::size_t solutions = 0;
  const Budget budget;
  Ticker ticker(budget);
  Unfolder(open.conflicts).for_each_set(open.node(CandidateId{}), 2, ticker, [&](auto) {
    return ++solutions > 0;
  });
  CHECK(solutions == 2 * 19'999);
}

TEST_CASE("rows in no conflict leave no lineage", "[join]") {
  const Query query = parse_query("q(z) :- R(x | y, z), S(y | w)");
  DatabaseBuilder builder(query);
  for (std::size_t key = 0; key < 100; ++key) {
    add_numbers<3>(builder, 0, {key, key, key % 10});
    add_numbers<2>(builder, 1, {key, 0});
    if (key >= 10 || key == 3) add_numbers<2>(builder, 1, {key, 1});
  }
  const SiftedCandidates sifted =
      sift_candidates(query, std::move(builder).build(), Goal::certain, {});
  CHECK(sifted.count == 10);
  CHECK(sifted.accepted.count == 9);
  CHECK(sifted.open.count == 1);
  CHECK(sifted.open.conflicts.blocks->block_count() == 10);
}

TEST_CASE("triangles round a hub take linear space, although every pair is quadratic", "[join]") {
  const Query query = parse_query("q(a) :- R(a, b |), S(b, c |), T(c, a |)");
  constexpr std::size_t spokes = 3000;
  DatabaseBuilder builder(query);
  for (std::uint32_t relation = 0; relation < 3; ++relation) {
    for (std::size_t i = 0; i <= spokes; ++i) {
      add_numbers<2>(builder, relation, {0, i});
      add_numbers<2>(builder, relation, {i, 0});
    }
  }
  const Candidates candidates =
      find_candidates(query, std::move(builder).build(), {.memory_bytes = 10 << 20});
  CHECK(candidates.count == spokes + 1);
  CHECK(candidates.conflicts.rules.size() < 10 * spokes);
}

TEST_CASE("the rules do not depend on the number of threads", "[join]") {
  const bool is_cycle = GENERATE(false, true);
  const Query query = parse_query(is_cycle ? "q(a) :- R(_ | a, b), R(_ | b, c), R(_ | c, a)"
                                           : "q(c) :- R(x | y, c), R(y | z, _)");
  const std::size_t rows = is_cycle ? 2000 : 140'000;
  Random random(0);
  DatabaseBuilder builder(query);
  for (std::size_t row = 0; row < rows; ++row) {
    const std::size_t first = random.below(is_cycle ? 150 : rows);
    add_numbers<3>(builder, 0, {row * 7 / 8, first, random.below(is_cycle ? 150 : rows / 2)});
  }
  const Database database = std::move(builder).build();
  const auto rules_with = [&](std::size_t jobs) {
    set_job_count(jobs);
    const Candidates open = sift_candidates(query, database, Goal::certain, {}).open;
    std::vector<std::tuple<NodeId, NodeId, NodeId>> rules;
    for (const Rule& rule : open.conflicts.rules)
      rules.emplace_back(rule.head, rule.first, rule.second);
    return rules;
  };
  const auto alone = rules_with(1);
  const bool are_equal = rules_with(3) == alone;
  set_job_count(0);
  CHECK(!alone.empty());
  CHECK(are_equal);
}

}  // namespace certus::test
