// Unions, comparisons, conditions and cycles: every path against a reference, with its certificate.
// CERTUS_TEST_SCALE multiplies the number of cases, in percent.

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <map>
#include <sstream>

#include "solver/base/stage.hpp"
#include "solver/plan/answers/answers.hpp"
#include "solver/plan/oracle.hpp"
#include "solver/proof/certificate.hpp"
#include "solver/query/expressions/decimal.hpp"
#include "solver/query/statement.hpp"
#include "tests/reference/random_instances.hpp"
#include "tests/reference/random_unions.hpp"
#include "tests/support/case_count.hpp"
#include "tests/support/catch.hpp"
#include "verifier/check/certificate_check.hpp"

namespace certus::test {
namespace {

std::vector<SolveOptions> union_algorithms() {
  return {{.algorithm = Algorithm::automatic},
          {.algorithm = Algorithm::automatic, .want_evidence = true},
          {.algorithm = Algorithm::sat, .want_evidence = true},
          {.algorithm = Algorithm::sat, .encoding = Encoding::plain, .want_evidence = true},
          {.algorithm = Algorithm::enumerate, .want_evidence = true},
          {.algorithm = Algorithm::cert, .want_evidence = true}};
}

/// The certain answers, after their certificate has been checked if there is one.
TextTuples checked_certain(const Query& query, const Database& database,
                           const SolveOptions& options) {
  if (query.is_boolean()) {
    const Verdict verdict = solve(query, database, options);
    REQUIRE(verdict.answer != Answer::unknown);
    if (options.want_evidence) {
      REQUIRE(checked_claim(query, database, verdict) == to_text(verdict.answer));
    }
    return verdict.answer == Answer::certain ? TextTuples{TextTuple{}} : TextTuples{};
  }
  const AnswerSet found = certain_answers(query, database, options);
  REQUIRE(found.undecided.count == 0);
  if (options.want_evidence) {
    std::ostringstream text;
    write_answers_certificate(text, query, database, found.answers, found.undecided,
                              *found.evidence);
    REQUIRE(check_certificate(text.view(), query, database).claim == "certain-answers");
  }
  return as_texts(found.answers, found.spelling(database));
}

TextTuples checked_possible(const Query& query, const Database& database) {
  const AnswerSet found = possible_answers(query, database);
  std::ostringstream text;
  write_possible_certificate(text, query, database, found.answers, found.computed.get());
  REQUIRE(check_certificate(text.view(), query, database).claim == "possible-answers");
  return as_texts(found.answers, found.spelling(database));
}

/// For tables with too many repairs: the reference join, and CaDiCaL on each answer's solutions.
UnionSurvey survey_by_solutions(const Query& query, const Database& database) {
  std::map<TextTuple, Solutions> solutions;
  for_each_solution(query, database, {}, [&](std::size_t branch, std::span<const FactId> facts) {
    const auto outcome = literal_outcome(query, query.as_union->branches[branch], database, facts);
    solutions[outcome.answer.value()].add(facts);
  });
  UnionSurvey survey;
  for (const auto& [answer, own] : solutions) {
    survey.possible.insert(answer);
    if (solve_listed(database.blocks(), own, {Algorithm::sat}).answer == Answer::certain) {
      survey.certain.insert(answer);
    }
  }
  return survey;
}

/// Counts the stages that mention each text, to show that a test reaches a path.
class StageCounter {
 public:
  StageCounter() {
    set_stage_log([this](std::string_view line) { lines_.emplace_back(line); });
  }
  StageCounter(const StageCounter&) = delete;
  StageCounter& operator=(const StageCounter&) = delete;
  ~StageCounter() { set_stage_log(nullptr); }

  [[nodiscard]] std::ptrdiff_t count(std::string_view text) const {
    return std::ranges::count_if(
        lines_, [&](const std::string& line) { return line.find(text) != std::string::npos; });
  }

 private:
  std::vector<std::string> lines_;
};

/// Returns whether some but not all of the possible answers are certain.
bool require_auto_agrees(const Query& query, const Database& database) {
  const UnionSurvey expected = survey_by_solutions(query, database);
  REQUIRE(checked_certain(query, database, {}) == expected.certain);
  REQUIRE(checked_certain(query, database, {.want_evidence = true}) == expected.certain);
  REQUIRE(checked_possible(query, database) == expected.possible);
  return !expected.certain.empty() && expected.certain != expected.possible;
}

}  // namespace

TEST_CASE("unions with comparisons agree with their repairs, under every algorithm", "[unions]") {
  const StageCounter stages;
  const int cases = case_count(1200);
  int with_certain = 0;
  int with_doubtful = 0;
  for (int seed = 0; seed < cases; ++seed) {
    Random random(seed);
    const Query query = random_union(random, {.width = random.below(3)});
    const Database database = random_number_tables(
        query, {.blocks = random.between(1, 3), .null_share = seed % 4 == 0 ? 0.1 : 0}, random);
    INFO("seed " << seed);
    const UnionSurvey expected = survey_union(query, database);
    for (const SolveOptions& options : union_algorithms()) {
      CAPTURE(to_text(options.algorithm), options.encoding, options.want_evidence);
      REQUIRE(checked_certain(query, database, options) == expected.certain);
    }
    REQUIRE(checked_possible(query, database) == expected.possible);
    with_certain += expected.certain.empty() ? 0 : 1;
    with_doubtful += expected.certain == expected.possible ? 0 : 1;
  }
  CHECK(with_certain > cases / 5);
  CHECK(with_doubtful > cases / 5);
  CHECK(stages.count("by chains") > cases / 5);
}

TEST_CASE("a division by zero counts just if some repair reaches it", "[unions]") {
  const int cases = case_count(1000);
  int raised = 0;
  for (int seed = 0; seed < cases; ++seed) {
    Random random(seed);
    const Query query = random_union(random, {.most_branches = 2,
                                              .width = random.below(3),
                                              .test_share = 0.9,
                                              .may_divide_by_zero = true});
    const Database database = random_number_tables(query, {.blocks = 2}, random);
    INFO("seed " << seed);
    const UnionSurvey expected = survey_union(query, database);
    const SolveOptions options = union_algorithms()[seed % 4];
    if (expected.divides_by_zero) {
      ++raised;
      REQUIRE_THROWS_AS(checked_certain(query, database, options), EvaluationError);
      REQUIRE_THROWS_AS(possible_answers(query, database), EvaluationError);
    } else {
      REQUIRE(checked_certain(query, database, options) == expected.certain);
      REQUIRE(checked_possible(query, database) == expected.possible);
    }
  }
  CHECK(raised > cases / 20);
}

TEST_CASE("no certificate is accepted for another test or branch that changes the answers",
          "[unions]") {
  const int cases = case_count(1500);
  int changed = 0;
  for (int seed = 0; seed < cases; ++seed) {
    Random random(seed);
    const Query query = random_union(random, {.most_branches = 2, .test_share = 0.8});
    const Database database = random_number_tables(query, {.conflict_share = 0.4}, random);
    Union spoilt = *query.as_union;
    Branch& branch = spoilt.branches[0];
    if (!branch.conditions.empty() && seed % 2 == 0) {
      std::swap(branch.conditions[0].operands[0], branch.conditions[0].operands[1]);
    } else if (branch.comparisons.empty()) {
      branch.outputs[0] = {
          Operator::add, branch.outputs[0].type, {branch.outputs[0], branch.outputs[0]}};
    } else if (Comparison& comparison = branch.comparisons[0]; random.chance(0.3)) {
      std::swap(comparison.left, comparison.right);
    } else {
      comparison.op = comparison.op == Operator::less ? Operator::not_equal : Operator::less;
      if (random.chance(0.3)) comparison.op = Operator::not_equal;
    }
    Query other = query;
    other.as_union = std::make_shared<Union>(spoilt);
    const AnswerSet found = certain_answers(query, database, {.want_evidence = true});
    if (as_texts(found.answers, found.spelling(database)) == survey_union(other, database).certain)
      continue;
    ++changed;
    std::ostringstream text;
    write_answers_certificate(text, query, database, found.answers, found.undecided,
                              *found.evidence);
    INFO("seed " << seed);
    REQUIRE_THROWS_AS(check_certificate(text.view(), other, database), InvalidCertificate);
  }
  CHECK(changed > cases / 10);
}

TEST_CASE("answers that rows in no conflict witness are those of the full lineage", "[unions]") {
  const StageCounter stages;
  const int cases = case_count(1500);
  int mixed = 0;
  for (int seed = 0; seed < cases; ++seed) {
    Random random(seed);
    // Mostly trees; a variable that is drawn again closes a cycle, or joins two atoms twice.
    std::string text = "q(x0) :- ";
    std::size_t variables = 1;
    for (std::size_t left = random.between(1, 4); left > 0; --left) {
      std::vector<std::string> terms{fmt::format("x{}", random.below(variables))};
      while (terms.size() < 3) {
        terms.push_back(
            fmt::format("x{}", random.chance(0.1) ? random.below(variables) : variables++));
      }
      if (random.chance(0.1)) terms.back() = "'1'";
      random.shuffle(terms);
      text += fmt::format("R{}({} | {}, {}){}", random.below(3), terms[0], terms[1], terms[2],
                          left > 1 ? ", " : ".");
    }
    INFO("seed " << seed << ": " << text);
    const Query query = Statement::parse(text).plain().value();
    const Database database = random_number_tables(
        query, {.blocks = 5, .conflict_share = 0.4, .null_share = seed % 4 == 0 ? 0.1 : 0}, random);
    const AnswerSet expected = certain_answers(query, database, {Algorithm::sat});
    const AnswerSet found = certain_answers(query, database);
    REQUIRE(found.answers.cells == expected.answers.cells);
    REQUIRE(found.candidate_count == expected.candidate_count);
    mixed += found.answers.count > 0 && found.answers.count < found.candidate_count ? 1 : 0;
    checked_possible(query, database);
  }
  CHECK(mixed > cases / 5);
  CHECK(stages.count("answers set aside") > cases / 2);
}

TEST_CASE("long chains and hubs agree with the reference join", "[unions]") {
  const int cases = case_count(200);
  int mixed = 0;
  for (int seed = 0; seed < cases; ++seed) {
    Random random(seed);
    Query query;
    do {
      query = random_union(random, {.most_branches = 2, .width = 1, .test_share = 0.7});
    } while (query.atoms.size() != 2 * query.as_union->branches.size() ||
             std::popcount(query.as_union->branches[0].atoms) != 2);
    const NumberTableShape shape{random.between(15, 25), random.chance(0.5) ? 2 : 12,
                                 random.chance(0.7) ? 1 : 0.8};
    INFO("seed " << seed);
    mixed += require_auto_agrees(query, random_number_tables(query, shape, random)) ? 1 : 0;
  }
  CHECK(mixed > cases / 5);
}

TEST_CASE("the generic join agrees with the reference join on dense cycles", "[unions]") {
  const StageCounter stages;
  // Fewer are too few for the shares below.
  const int cases = std::max(40, case_count(40));
  int mixed = 0;
  for (int seed = 0; seed < cases; ++seed) {
    Random random(seed);
    const std::size_t length = seed % 4 == 0 ? 4 : 3;
    const Query query = random_union(
        random,
        {.most_branches = 1, .width = random.below(3), .cycle_length = length, .test_share = 0.4});
    const NumberTableShape shape{random.between(65, 80), 8, seed % 3 == 0 ? 0.5 : 0.9};
    INFO("seed " << seed);
    mixed += require_auto_agrees(query, random_number_tables(query, shape, random)) ? 1 : 0;
  }
  CHECK(mixed > cases / 5);
  CHECK(stages.count("all at once") > cases / 2);
}

}  // namespace certus::test
