// The exact algorithms against the definition, with every certificate checked.

#include <map>
#include <sstream>

#include "solver/explain/forcing_blocks.hpp"
#include "solver/plan/answers/answers.hpp"
#include "solver/proof/certificate.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "tests/reference/literal.hpp"
#include "tests/reference/random_instances.hpp"
#include "tests/support/catch.hpp"
#include "verifier/check/certificate_check.hpp"

namespace certus::test {
namespace {

std::vector<SolveOptions> exact_algorithms() {
  return {{.algorithm = Algorithm::automatic, .want_evidence = true},
          {.algorithm = Algorithm::sat, .want_evidence = true},
          {.algorithm = Algorithm::sat, .encoding = Encoding::plain, .want_evidence = true},
          {.algorithm = Algorithm::enumerate, .want_evidence = true},
          {.algorithm = Algorithm::cert, .want_evidence = true},
          {.algorithm = Algorithm::combined, .want_evidence = true}};
}

/// Returns what decided for `auto`.
std::string require_all_give(Answer expected, const Query& query, const Database& database) {
  for (const SolveOptions& options : exact_algorithms()) {
    CAPTURE(to_text(options.algorithm), options.encoding);
    const Verdict verdict = solve(query, database, options);
    REQUIRE(verdict.answer == expected);
    REQUIRE(checked_claim(query, database, verdict) == to_text(expected));
  }
  const Verdict without_evidence = solve(query, database);
  REQUIRE(without_evidence.answer == expected);
  return without_evidence.decided_by;
}

Answer answer_by_definition(const Query& query, const Database& database) {
  return survey_repairs(query, database).certain.empty() ? Answer::not_certain : Answer::certain;
}

DatabaseShape random_shape(Random& random) {
  DatabaseShape shape{.most_blocks = 7};
  shape.valuations = random.below(16);
  shape.domain = random.between(2, 4);
  shape.null_share = random.chance(0.2) ? 0.1 : 0;
  shape.keeps_single_facts = random.chance(0.4);
  return shape;
}

AnswerTuples as_set(const Tuples& tuples) {
  AnswerTuples set;
  for (std::size_t i = 0; i < tuples.count; ++i) set.emplace(tuples[i].begin(), tuples[i].end());
  REQUIRE(set.size() == tuples.count);
  return set;
}

}  // namespace

TEST_CASE("the exact algorithms agree on degenerate databases", "[solving]") {
  const auto [text, expected] = GENERATE(table<const char*, Answer>({
      {"q() :- R(x | y), R(y | z).\nR(a | b).", Answer::not_certain},
      // An empty key makes one block.
      {"q() :- R(| x), R(| y).\nR(| a).\nR(| b).", Answer::certain},
      {"q() :- R(| x,y), R(| y,x).\nR(| a,b).\nR(| b,a).", Answer::not_certain},
      // An all-key relation is consistent.
      {"q() :- R(x,y |), R(y,x |).\nR(a,b |).\nR(b,a |).", Answer::certain},
      // A fact that is a solution with itself.
      {"q() :- R(x | y), R(y | z).\nR(a | a).", Answer::certain},
      {"q() :- R(x | y), R(y | z).\nR(a | a).\nR(a | b).", Answer::not_certain},
      // Solutions inside one block, in a small group and in a large one.
      {"q() :- R(x | y,z), R(u | z,y).\nR(a | b,c).\nR(a | c,b).", Answer::not_certain},
      {"q() :- R(x | y,'l',_), R(u | y,'r',_).\nR(a | h,l,1).\nR(a | h,l,2).\nR(a | h,l,3).\n"
       "R(a | h,r,1).\nR(a | h,r,2).",
       Answer::not_certain},
      {"q() :- R(x | 'absent').\nR(a | b).", Answer::not_certain},
      {"q() :- R(x | y), S(u | v).\nR(a | b).\nR(a | c).\nS(d | e).\nS(d | f).", Answer::certain},
  }));
  CAPTURE(text);
  const Instance instance = parse_instance(text);
  REQUIRE(answer_by_definition(instance.query, instance.database) == expected);
  require_all_give(expected, instance.query, instance.database);
  require_all_give(Answer::not_certain, instance.query, instance.database.subset({}));
}

TEST_CASE("the exact algorithms agree with the definition on random queries", "[solving]") {
  std::map<Answer, int> answers;
  constexpr int cases = 2500;
  for (int seed = 0; seed < cases; ++seed) {
    Random random(seed);
    const Query query = random_conjunctive_query(random, false);
    const Database database = random_valuations(query, random_shape(random), random);
    INFO("seed " << seed << '\n' << instance_text(query, database));
    const Answer expected = answer_by_definition(query, database);
    require_all_give(expected, query, database);
    ++answers[expected];
  }
  CHECK(answers[Answer::certain] > cases / 4);
  CHECK(answers[Answer::not_certain] > cases / 4);
}

TEST_CASE("auto agrees with sat where simplification leaves work", "[solving]") {
  const std::vector<const char*> queries{
      "R(x,u | x,v), R(v,y | u,y)",   "R(x,u | x,y), R(u,y | x,z)",   "R(x | y,z), R(z | x,y)",
      "R(x | y), S(y | x)",           "R(x | y), S(z | y)",           "R(x | y,z), R(u | z,y)",
      "R(x | y), S(y | z), T(z | x)", "R(x | y), S(z | y), T(u | y)", "R(x | y,z), R(y | x,u)"};
  std::map<std::string, int> methods;
  for (int seed = 0; seed < 1500; ++seed) {
    Random random(seed);
    const Query query = parse_query(random.pick(queries));
    DatabaseShape shape{.most_blocks = 14, .keeps_single_facts = random.chance(0.1)};
    shape.domain = random.between(3, 7);
    shape.valuations = random.between(6, 30);
    const Database database = random_valuations(query, shape, random);
    INFO("seed " << seed << '\n' << instance_text(query, database));
    const Answer expected = solve(query, database, {Algorithm::sat, Encoding::plain}).answer;
    ++methods[require_all_give(expected, query, database)];
  }
  for (const char* method : {"simplification", "matching", "sat"}) CHECK(methods[method] >= 10);
}

TEST_CASE("auto agrees with sat where join groups are large", "[solving]") {
  const std::vector<const char*> queries{"R(x | y,u), R(y | z,v)", "R(x | y,u), S(z | y,v)",
                                         "R(x | y,u), R(y | x,v)", "R(x | y,z,u), R(z | x,y,v)",
                                         "R(x | y,z,u), R(w | z,y,v)"};
  std::map<Answer, int> answers;
  for (int seed = 0; seed < 500; ++seed) {
    Random random(seed);
    const Query query = parse_query(random.pick(queries));
    DatabaseShape shape{.most_blocks = 6, .largest_block = 7, .keeps_single_facts = false};
    shape.domain = random.between(2, 4);
    shape.valuations = random.between(6, 40);
    const Database database = random_valuations(query, shape, random);
    INFO("seed " << seed << '\n' << instance_text(query, database));
    const Answer expected = solve(query, database, {Algorithm::enumerate}).answer;
    require_all_give(expected, query, database);
    ++answers[expected];
  }
  CHECK(answers[Answer::certain] > 50);
  CHECK(answers[Answer::not_certain] > 50);
}

TEST_CASE("certain and possible answers agree with the definition", "[solving]") {
  int with_some_but_not_all = 0;
  for (int seed = 0; seed < 1500; ++seed) {
    Random random(seed);
    const Query query = random_conjunctive_query(random, true);
    DatabaseShape shape = random_shape(random);
    if (seed % 4 != 0) shape = {random.between(3, 7), 4, 12, 3, shape.null_share};
    const Database database = random_valuations(query, shape, random);
    INFO("seed " << seed << '\n' << instance_text(query, database));
    const RepairSurvey expected = survey_repairs(query, database);
    if (!expected.certain.empty() && expected.certain != expected.possible) ++with_some_but_not_all;
    for (const SolveOptions& options : exact_algorithms()) {
      CAPTURE(to_text(options.algorithm), options.encoding);
      const AnswerSet found = certain_answers(query, database, options);
      REQUIRE(as_set(found.answers) == expected.certain);
      std::ostringstream text;
      write_answers_certificate(text, query, database, found.answers, found.undecided,
                                *found.evidence);
      REQUIRE(check_certificate(text.view(), query, database).claim == "certain-answers");
    }
    const AnswerSet possible = possible_answers(query, database);
    REQUIRE(as_set(possible.answers) == expected.possible);
    std::ostringstream text;
    write_possible_certificate(text, query, database, possible.answers);
    REQUIRE(check_certificate(text.view(), query, database).claim == "possible-answers");
  }
  CHECK(with_some_but_not_all > 150);
}

TEST_CASE("candidates that share one hard part are all settled, with a certificate", "[solving]") {
  const Query query = parse_query("q(c) :- T(c |), R(x | y), S(z | y)");
  std::map<Answer, int> answers;
  for (int seed = 0; seed < 60; ++seed) {
    Random random(seed);
    const Instance core = random_constraint_problem(random, 8, 5);
    const Answer expected = solve(core.query, core.database, {Algorithm::sat}).answer;
    const std::string text =
        instance_text(core.query, core.database) + "T(a |).\nT(b |).\nT(c |).\nT(d |).\n";
    const Database database = parse_instance(text, {query}).database;
    CAPTURE(text);
    CHECK(certain_answers(query, database).answers.count == (expected == Answer::certain ? 4 : 0));
    const AnswerSet found = certain_answers(query, database, {.want_evidence = true});
    std::ostringstream out;
    write_answers_certificate(out, query, database, found.answers, found.undecided,
                              *found.evidence);
    REQUIRE(check_certificate(out.view(), query, database).claim == "certain-answers");
    ++answers[expected];
  }
  CHECK(answers[Answer::certain] > 5);
  CHECK(answers[Answer::not_certain] > 5);
}

TEST_CASE("answers are sorted by their bytes, with NULL first", "[solving]") {
  const Query query = parse_query("q(y,x) :- R(x | y)");
  for (const std::string prefix : {"", "a long common beginning "}) {
    Random random(1);
    DatabaseBuilder builder(query);
    const std::vector<std::string> pieces{"a", "b",        "\xc3\xa9",
                                          "0", "aaaaaaaa", std::string(1, '\0')};
    for (int row = 0; row < 500; ++row) {
      std::string text = prefix;
      for (auto length = random.below(4); length > 0; --length) text += random.pick(pieces);
      const ElementId value =
          prefix.empty() && row % 50 == 0 ? null_element : builder.element(text);
      builder.add(RelationId{}, std::array{builder.element(std::to_string(row)), value});
    }
    const Database database = std::move(builder).build();
    const Tuples answers = certain_answers(query, database).answers;
    std::vector<std::tuple<bool, std::string_view, std::string_view>> spelled;
    for (std::size_t i = 0; i < answers.count; ++i) {
      spelled.emplace_back(answers[i][0] != null_element, database.dictionary().text(answers[i][0]),
                           database.dictionary().text(answers[i][1]));
    }
    CHECK(spelled.size() == 500);
    CHECK(std::ranges::is_sorted(spelled));
  }
}

TEST_CASE("an explanation forces the query, and no block of it can be left out", "[solving]") {
  std::size_t largest = 0;
  for (int seed = 0; seed < 600; ++seed) {
    Random random(seed);
    Instance instance = random_constraint_problem(random, 6, 5);
    if (seed % 2 == 0) {
      instance.query = random_conjunctive_query(random, false);
      instance.database = random_valuations(instance.query, random_shape(random), random);
    }
    const Database& database = instance.database;
    const Verdict verdict = solve(instance.query, database, exact_algorithms()[seed % 5]);
    if (verdict.answer != Answer::certain) continue;
    INFO(instance_text(instance.query, database));
    const ForcingBlocks forcing =
        minimal_forcing_blocks(instance.query, database, verdict.evidence, {});
    const auto answer_without = [&](BlockId left_out) {
      std::vector<FactId> facts;
      for (const BlockId block : forcing.blocks) {
        const auto members = database.blocks().facts(block);
        if (block != left_out) facts.insert(facts.end(), members.begin(), members.end());
      }
      return solve(instance.query, database.subset(facts), {Algorithm::enumerate}).answer;
    };
    REQUIRE(forcing.is_minimal);
    REQUIRE(answer_without(no_id<BlockId>) == Answer::certain);
    for (const BlockId block : forcing.blocks)
      REQUIRE(answer_without(block) == Answer::not_certain);
    largest = std::max(largest, forcing.blocks.size());
  }
  CHECK(largest >= 6);
}

}  // namespace certus::test
