#include "solver/dichotomy/classes/minimal_query.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "solver/dichotomy/answer_cases.hpp"
#include "solver/dichotomy/classify.hpp"
#include "solver/dichotomy/gadgets/gadget_search.hpp"
#include "tests/dichotomy/gadget_support.hpp"
#include "tests/reference/literal.hpp"
#include "tests/reference/random_instances.hpp"
#include "tests/support/catch.hpp"

namespace certus::test::dichotomy::minimising {
namespace {

using SpelledAnswers = std::set<std::vector<std::string>>;

std::string minimal_text(std::string_view text) {
  const std::optional<MinimalQuery> minimal = minimised(parse_query(text));
  return minimal ? format_query(minimal->query) : "false";
}

/// The certain answers of `query`, with `columns` in the place of its head.
SpelledAnswers certain_answers_as(const Query& query, std::span<const Term> columns,
                                  const Database& database) {
  SpelledAnswers answers;
  for (const std::vector<ElementId>& tuple : survey_repairs(query, database).certain) {
    std::vector<std::string> answer;
    for (const Term& column : columns) {
      const auto* variable = std::get_if<VariableId>(&column);
      answer.emplace_back(
          variable == nullptr
              ? std::get<Constant>(column).text
              : database.dictionary().text(
                    tuple[std::ranges::find(query.head, *variable) - query.head.begin()]));
    }
    answers.insert(answer);
  }
  return answers;
}

}  // namespace

TEST_CASE("a query is chased, and then loses its implied atoms", "[dichotomy]") {
  CHECK(minimal_text("R(x | y), R(x | z), S(y | z)") == "R(x | y), S(y | y)");
  CHECK(minimal_text("R(x | y), R(z | y)") == "R(x | y)");
  CHECK(minimal_text("q(x,z) :- R(x | y), R(z | y)") == "q(x,z) :- R(x | y), R(z | y)");
  CHECK(minimal_text("q(y,z) :- R(x | y), R(x | z)") == "q(z) :- R(x | z)");
  CHECK(minimal_text("R(x | y), R(x | 'a'), S(y | z)") == "R(x | 'a'), S('a' | z)");
  CHECK(minimal_text("R(x | _,u,u), R(x | y,_,_), S(y | x)") == "R(x | y,u,u), S(y | x)");
  CHECK(minimal_text("R(x | _,_), R(x | y,y)") == "R(x | y,y)");
  CHECK(minimal_text("R(x | 'a'), R(x | y), R(y | 1), R('a' | 2)") == "false");
}

TEST_CASE("minimising and splitting keep the certain answers", "[dichotomy]") {
  Random random(3);
  std::size_t shrunk = 0;
  std::size_t split = 0;
  for (std::size_t i = 0; i < 600; ++i) {
    const Query query = random_conjunctive_query(random, i % 2 == 0);
    const Database database = random_valuations(query, {.most_blocks = 6}, random);
    INFO(instance_text(query, database));
    const SpelledAnswers expected = certain_answers_as(
        query, std::vector<Term>(query.head.begin(), query.head.end()), database);
    const std::optional<MinimalQuery> minimal = minimised(query);
    REQUIRE(expected == (minimal ? certain_answers_as(minimal->query, minimal->answer, database)
                                 : SpelledAnswers{}));
    shrunk += minimal && minimal->query.atoms.size() < query.atoms.size() ? 1 : 0;
    if (!query.is_boolean()) continue;
    const std::vector<AtomSet> parts = connected_parts(query);
    split += parts.size() > 1 ? 1 : 0;
    const bool each_is_certain = std::ranges::all_of(parts, [&](AtomSet atoms) {
      Query part = query;
      part.atoms.clear();
      for (std::size_t atom = 0; atom < query.atoms.size(); ++atom) {
        if ((atoms >> atom & 1) != 0) part.atoms.push_back(query.atoms[atom]);
      }
      return !survey_repairs(part, database).certain.empty();
    });
    REQUIRE(each_is_certain == !expected.empty());
  }
  CHECK(shrunk > 30);
  CHECK(split > 30);
}

TEST_CASE("the answers fall into cases by the equalities in keys", "[dichotomy]") {
  const auto answers = [](std::string_view text) {
    SpelledAnswers found;
    for (const AnswerCase& each : answer_cases(parse_query(text), {}).cases)
      found.insert(each.answer);
    return found;
  };
  CHECK(answers("q(a,b) :- R(a | x), R(b | x)") == SpelledAnswers{{"h1", "h2"}, {"h1", "h1"}});
  CHECK(answers("q(a,b) :- R(x | a), R(y | b)").size() == 1);
  CHECK(answers("q(a,b) :- R(a | x), S(b | x)").size() == 1);
  // Where a = b, the chase leaves only the constant.
  CHECK(answers("q(a,b) :- R(a | a), R(b | 'c')").contains({"c", "c"}));
  CHECK(!answers("q(a,b) :- R(a | a), R(b | 'c')").contains({"h1", "h1"}));
}

TEST_CASE("a query is in PTIME only if it is for every answer", "[dichotomy]") {
  const auto complexity = [](const std::string& text) {
    return classify(parse_query(text), {}).complexity;
  };
  CHECK(complexity("R(x,u,'a' | x,y), R(u,y,'b' | x,z)") == Complexity::ptime);
  CHECK(complexity("q(a,b) :- R(x,u,a | x,y), R(u,y,b | x,z)") == Complexity::conp_complete);
  CHECK(complexity("q(a) :- R(x,u,a | x,y), R(u,y,'b' | x,z)") == Complexity::conp_complete);
  CHECK(complexity("R(| 'a'), R(| 'b'), S(x | y), T(z | y)") == Complexity::ptime);
  CHECK(complexity("q(a,b) :- R(| a), R(| b), S(x | y), T(z | y)") == Complexity::conp_complete);
}

TEST_CASE("two atoms with constants are easy where the paper's would be, and never also hard",
          "[dichotomy]") {
  CHECK(classify(parse_query("q(x) :- R(x | y), R(y | z)"), {}).query_class == QueryClass::cert2);
  CHECK(classify(parse_query("R(x | y), R(y | 'a')"), {}).query_class == QueryClass::cert2);
  Random random(7);
  std::map<Complexity, std::size_t> counts;
  for (std::size_t i = 0; i < scaled(500, 5000); ++i) {
    const Query query = random_query_of({2, 1, 0.2}, random);
    const Complexity complexity = classify(query, {}, Witness::find, census_effort).complexity;
    ++counts[complexity];
    INFO(format_query(query));
    const bool has_gadget =
        find_gadget(FlatQuery::of_union({&query, 1}), query, 30'000, {}).gadget.has_value();
    REQUIRE(!(has_gadget && complexity == Complexity::ptime));
  }
  CHECK(counts[Complexity::conp_complete] > 10);
  CHECK(counts[Complexity::unknown] < counts[Complexity::conp_complete]);
}

TEST_CASE("a hard part does not make a hard query", "[dichotomy]") {
  // The other part gives the first a solution in every repair, so it is implied.
  CHECK(classify(parse_query("R(x | y), S(z | y), R(u | u), S(u | u)"), {}).complexity ==
        Complexity::ptime);
}

TEST_CASE("Cert_k is complete wherever minimising and splitting promise it", "[dichotomy]") {
  Random random(4);
  std::map<Answer, std::size_t> answers;
  while (answers[Answer::certain] < scaled(150, 1500) ||
         answers[Answer::not_certain] < scaled(150, 1500)) {
    const std::size_t atoms = random.between(2, 4);
    const Query query = random_query_of({atoms, 2, 0.15}, random);
    const Classification found = classify(query, {}, Witness::skip);
    if (!found.part || !found.algorithm || found.algorithm->k > 8 || query.variables.empty())
      continue;
    CHECK(!found.algorithm->with_matching);
    const Database database = random_valuations(query,
                                                {.valuations = 12,
                                                 .domain = 2,
                                                 .most_blocks = 20,
                                                 .keeps_single_facts = random.chance(0.5)},
                                                random);
    INFO(instance_text(query, database));
    const Answer exact = solve(query, database, {.algorithm = Algorithm::sat}).answer;
    REQUIRE(
        solve(query, database, {.algorithm = Algorithm::cert, .k = found.algorithm->k}).answer ==
        exact);
    ++answers[exact];
  }
}

TEST_CASE("matching is not promised for a query that only minimises to its case", "[dichotomy]") {
  const Classification found = classify(parse_query(std::string(q6) + ", R(u | v,w)"), {});
  CHECK(found.query_class == QueryClass::triangle_only);
  CHECK(!found.algorithm);
  CHECK(!found.tripath);
}

}  // namespace certus::test::dichotomy::minimising
