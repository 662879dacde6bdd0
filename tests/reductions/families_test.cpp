#include <map>
#include <set>

#include "reductions/families/family.hpp"
#include "solver/conflicts/join.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "solver/sources/facts/cqa_writer.hpp"
#include "tests/reductions/reduction_checks.hpp"
#include "tests/support/catch.hpp"

namespace certus::test {
namespace {

/// Also checks that no fact comes twice, and that SAT agrees with an expected answer.
Database checked_database(const GeneratedInstance& instance) {
  Database database = instance.database();
  REQUIRE(emitted_count(instance.emit) == database.fact_count());
  if (instance.expected != Answer::unknown) {
    REQUIRE(sat_answer(instance.query, database) == instance.expected);
  }
  return database;
}

using BlockSizes = std::map<std::size_t, std::size_t>;

BlockSizes blocks_by_size(const Database& database) {
  BlockSizes counts;
  for (const BlockId block : database.blocks().ids())
    ++counts[database.blocks().facts(block).size()];
  return counts;
}

std::optional<GeneratedInstance> generate_if_it_applies(const FamilyRequest& request) {
  try {
    return generate(request);
  } catch (const InputError& error) {
    REQUIRE_THAT(error.what(), has_text("does not apply"));
    return std::nullopt;
  }
}

std::vector<Query> assorted_two_atom_queries() {
  auto queries = queries_of_classes(1, 3, {two_atom_classes.begin(), two_atom_classes.end()});
  for (const char* text : {"R(x | y), S(y | z)", "R(x | y), S(z | y)", "R(x | y), S(y | x)",
                           "R(x | y,'a1'), R(y | z,'a4')", "R('a' | x), R('b' | y)"}) {
    queries.push_back(parse_query(text));
  }
  return queries;
}

TEST_CASE("pigeons is the article's D_N", "[reductions]") {
  const Database d4 = checked_database(generate({.family = "pigeons", .size = 4}));
  std::set<std::string> facts;
  for (const FactId fact : d4.blocks().facts()) facts.insert(format_fact(d4, fact));
  for (const std::string e : {"a5", "a6", "a7"}) {
    CHECK(facts.contains("R(a1 | a2," + e + ")"));
    CHECK(facts.contains("R(a3 | " + e + ",a4)"));
  }
  for (const std::size_t n : {4, 5, 6, 7}) {
    const GeneratedInstance instance = generate({.family = "pigeons", .size = n});
    CHECK(instance.expected == Answer::certain);
    const Database database = checked_database(instance);
    CHECK(database.fact_count() == 3 * (n - 1) * (n - 2));
    CHECK(database.blocks().block_count() == (n - 1) * (n - 2) + 1);
  }
}

TEST_CASE("Lifted D_5 is certain, Cert_2 misses it and matching proves it", "[reductions]") {
  std::vector<Query> queries = queries_of_classes(1, 4, {QueryClass::triangle_only});
  CHECK(queries.size() == 32);
  queries.push_back(parse_query(q7_text));
  for (const Query& query : queries) {
    INFO(format_query(query));
    const GeneratedInstance instance = generate({.family = "pigeons", .query = query, .size = 5});
    CHECK(instance.expected == Answer::certain);
    const Database database = checked_database(instance);
    const Verdict cert2 =
        solve(query, database, {.algorithm = Algorithm::cert, .k = 2, .use_theorems = false});
    CHECK(cert2.answer == Answer::unknown);
    CHECK(!cert2.limit_reached);
    CHECK(solve(query, database, {.algorithm = Algorithm::matching}).answer == Answer::certain);
    // The lift must not be certain for some reason of its own.
    const GeneratedInstance matched = generate({.family = "triangles", .query = query, .size = 9});
    CHECK(matched.expected == Answer::not_certain);
    checked_database(matched);
  }
}

TEST_CASE("triangles has as many blocks as triangles, and survives simplification",
          "[reductions]") {
  for (std::uint64_t n = 4; n < 40; ++n) {
    const GeneratedInstance instance = generate({.family = "triangles", .size = n, .seed = n});
    const Database database = checked_database(instance);
    CHECK(blocks_by_size(database) == BlockSizes{{3, n}});
    CHECK(survives_simplification(instance.query, database));
  }
}

TEST_CASE("hard has the answer that its formula is built to have", "[reductions]") {
  for (const auto text : {q2_text, std::string_view("R(x | y), S(z | y)")}) {
    FamilyRequest request{.family = "hard", .query = parse_query(text)};
    for (const std::uint64_t size : {2, 3}) {
      request.seed = request.size = size;
      for (const char* formula : {"pigeonhole", "parity"}) {
        request.formula = formula;
        for (const Answer answer : {Answer::certain, Answer::not_certain}) {
          request.answer = answer;
          CHECK(sat_answer(*request.query, generate(request).database()) == answer);
          CHECK(generate(request).expected == answer);
        }
      }
    }
  }
  std::map<Answer, int> random_answers;
  const Query query = parse_query("R(x | y), S(z | y)");
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    const auto planted = generate({"hard", query, 20, seed, "planted"});
    CHECK(planted.expected == Answer::not_certain);
    checked_database(planted);
    const auto random = generate({"hard", query, 20, seed});
    CHECK(random.formula->clauses.size() == 85);
    ++random_answers[sat_answer(query, random.database())];
  }
  CHECK(random_answers[Answer::certain] >= 4);
  CHECK(random_answers[Answer::not_certain] >= 4);
}

TEST_CASE("chain has the wanted answer wherever it applies", "[reductions]") {
  std::map<Answer, int> applied;
  for (const Query& query : assorted_two_atom_queries()) {
    INFO(format_query(query));
    for (const Answer answer : {Answer::certain, Answer::not_certain}) {
      const auto instance =
          generate_if_it_applies({.family = "chain", .query = query, .size = 20, .answer = answer});
      if (!instance) continue;
      ++applied[answer];
      REQUIRE(instance->expected == answer);
      REQUIRE(
          blocks_by_size(checked_database(*instance)) ==
          (answer == Answer::certain ? BlockSizes{{1, 2}, {2, 9}} : BlockSizes{{1, 1}, {2, 10}}));
    }
  }
  CHECK(applied[Answer::certain] > 30);
  CHECK(applied[Answer::not_certain] > 20);
}

TEST_CASE("hub is one large join that simplification leaves open", "[reductions]") {
  for (const char* text : {"R(x | y), R(y | z)", "R(x | y), S(z | y)"}) {
    const auto instance = generate({.family = "hub", .query = parse_query(text), .size = 80});
    CHECK(instance.expected == Answer::not_certain);
    const Database database = checked_database(instance);
    CHECK(database.fact_count() == 80);
    CHECK(list_solutions(instance.query, database).size() >= 20 * 20);
    CHECK(survives_simplification(instance.query, database));
  }
  int with_answer = 0;
  for (const Query& query : assorted_two_atom_queries()) {
    INFO(format_query(query));
    if (const auto hub = generate_if_it_applies({.family = "hub", .query = query, .size = 20})) {
      REQUIRE(checked_database(*hub).fact_count() >= 20);
      with_answer += hub->expected == Answer::unknown ? 0 : 1;
    }
  }
  CHECK(with_answer > 50);
}

TEST_CASE("random has small conflicting blocks and both answers", "[reductions]") {
  std::map<Answer, int> answers;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    const auto instance = generate({.family = "random", .size = 14, .seed = seed});
    const Database database = checked_database(instance);
    for (const auto& [size, count] : blocks_by_size(database)) REQUIRE((size == 2 || size == 3));
    ++answers[sat_answer(instance.query, database)];
  }
  CHECK(answers[Answer::certain] >= 10);
  CHECK(answers[Answer::not_certain] >= 10);
}

TEST_CASE("tables has exactly the rows and conflicts that were asked for", "[reductions]") {
  const auto sizes = [](FamilyRequest request) {
    request.family = "tables";
    return blocks_by_size(checked_database(generate(request)));
  };
  CHECK(sizes({.size = 1000}) == BlockSizes{{1, 1800}, {2, 100}});
  CHECK(sizes({.size = 1}) == BlockSizes{{1, 2}});
  CHECK(sizes({.size = 1000, .block_size = 5, .conflicting_rows = 1}) == BlockSizes{{5, 400}});
  CHECK(sizes({.size = 1200, .block_size = 3, .conflicting_keys = 0.1}) ==
        BlockSizes{{1, 1800}, {3, 200}});
  CHECK(sizes({.query = parse_query("R(x,y | 'c',z), S(z |)"), .size = 100}) ==
        BlockSizes{{1, 190}, {2, 5}});

  for (const char* text :
       {"R(x | y,z), S(y | v)", "R(x | y), S(y | x)", "R(x | y,u), S(y,u | v)"}) {
    const auto instance = generate({.family = "tables", .query = parse_query(text), .size = 1000});
    CHECK(list_solutions(instance.query, instance.database()).size() > 150);
  }
}

TEST_CASE("A family refuses what it cannot do", "[reductions]") {
  const auto refused = [](const FamilyRequest& request, const std::string& cause) {
    CHECK_THROWS_WITH(generate(request), has_text(cause));
  };
  const Query q3 = parse_query("R(x | y), R(y | z)");
  refused({.family = "doves", .size = 5}, "there are pigeons, triangles");
  refused({.family = "pigeons", .size = 3}, "--size from 4");
  refused({.family = "pigeons", .query = q3, .size = 5}, "of class cert2");
  refused({.family = "hard", .query = q3, .size = 5}, "of class cert2");
  refused({.family = "hard", .size = 5, .formula = "easy"}, "--formula takes");
  refused({.family = "hard", .size = 5, .answer = Answer::certain}, "--answer applies only");
  refused({.family = "hub", .size = 5, .domain = 3}, "does not take --domain");
  refused({.family = "hub", .query = parse_query("R(x | y), R(y | x)"), .size = 5}, "not apply");
  refused({.family = "chain", .query = parse_query("R(x | y)"), .size = 5}, "two atoms");
  refused({.family = "tables", .query = parse_query("R(| y)"), .size = 5}, "variable in the key");
  refused({.family = "tables", .size = 5, .conflicting_rows = 0, .conflicting_keys = 0},
          "not both");
}

}  // namespace
}  // namespace certus::test
