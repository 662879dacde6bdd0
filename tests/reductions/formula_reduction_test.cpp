#include "reductions/formula_reduction.hpp"

#include <map>
#include <sstream>

#include "reductions/families/family.hpp"
#include "reductions/formulas/formula_families.hpp"
#include "reductions/gadgets/fork_reduction.hpp"
#include "reductions/gadgets/self_join.hpp"
#include "reductions/gadgets/sjf_gadget.hpp"
#include "solver/conflicts/join.hpp"
#include "solver/dichotomy/tripaths/candidate.hpp"
#include "solver/formats/dimacs.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "solver/sources/loader/load.hpp"
#include "tests/reductions/formula_checks.hpp"
#include "tests/support/catch.hpp"

namespace certus::test {
namespace {

void check_reductions(const Query& query, const std::vector<Cnf>& formulas) {
  const Classification classification = classify_hard_query(query);
  for (const Cnf& formula : formulas) {
    const std::string fault = fault_of_reduction(query, classification, formula);
    if (!fault.empty()) FAIL(fault << " for " << format_query(query) << "\n" << dimacs_of(formula));
  }
}

std::vector<Cnf> with_random_formulas(std::size_t count, Random& random) {
  std::vector<Cnf> formulas = corner_formulas();
  for (; count > 0; --count) formulas.push_back(small_random_cnf(random));
  return formulas;
}

std::size_t check_hard_queries(std::size_t lowest_arity, std::size_t highest_arity) {
  Random random(1);
  const auto queries = queries_of_classes(lowest_arity, highest_arity,
                                          {QueryClass::sjf_hard, QueryClass::fork_tripath});
  for (const Query& query : queries) check_reductions(query, with_random_formulas(1, random));
  return queries.size();
}

/// Up to five atoms over distinct relations, with a constant now and then.
Query random_sjf_atoms(Random& random) {
  std::string text;
  for (auto atom = random.between(2, 5); atom > 0; --atom) {
    text += "R" + std::to_string(atom) + "(";
    for (const char* const end : {" | ", atom > 1 ? "), " : ")"}) {
      for (auto terms = random.between(1, 2); terms > 0; --terms) {
        text += random.below(12) == 0 ? "'x1'" : "x" + std::to_string(random.below(5));
        if (terms > 1) text += ",";
      }
      text += end;
    }
  }
  return parse_query(text);
}

Query path_query_of(std::uint32_t letters, std::uint32_t length) {
  std::string text;
  for (std::uint32_t i = 0; i < length; ++i) {
    text += std::string(i > 0 ? ", " : "") + ((letters >> i & 1) != 0 ? "X" : "R");
    text += "(x" + std::to_string(i) + " | x" + std::to_string(i + 1) + ")";
  }
  return parse_query(text);
}

TEST_CASE("D[phi] mirrors the formula for every hard query up to arity 4", "[reductions]") {
  CHECK(check_hard_queries(1, 4) == 1444);
}

TEST_CASE("D[phi] mirrors the formula for every hard query of arity 5", "[.][arity5]") {
  CHECK(check_hard_queries(5, 5) == 75010);
}

TEST_CASE("D[phi] mirrors random formulas, for each kind of gadget", "[reductions]") {
  Random random(2);
  for (const std::string_view text :
       {q2_text, std::string_view("R(x,u | x,v), R(v,y | u,y)"),
        std::string_view("R(x | y), S(z | y)"), std::string_view("R(x | y,_,'y'), S(é | y,_)"),
        std::string_view("R(a | b), X(b | c), R(c | d), X(d | e), R(e | f), Y(f | g), R(g | h), "
                         "Y(h | i)")}) {
    check_reductions(parse_query(text), with_random_formulas(150, random));
  }
  SUCCEED();
}

TEST_CASE("Longer hard queries have reductions too", "[reductions]") {
  Random random(3);
  std::map<QueryClass, std::size_t> checked;
  const auto check_if_hard = [&](const Query& query) {
    const Classification classification = classify(query, {});
    if (classification.complexity != Complexity::conp_complete) return;
    check_reductions(query, with_random_formulas(1, random));
    ++checked[classification.query_class];
  };
  for (int i = 0; i < 400; ++i) check_if_hard(random_sjf_atoms(random));
  for (std::uint32_t length = 4; length <= 7; ++length) {
    for (std::uint32_t letters = 0; letters < 1U << length; letters += 2) {
      check_if_hard(path_query_of(letters, length));
    }
  }
  CHECK(checked[QueryClass::strong_attack_cycle] > 50);
  CHECK(checked[QueryClass::path_hard] > 30);
}

TEST_CASE("Normal forms have the shapes that the gadgets need", "[reductions]") {
  Random random(4);
  for (const Cnf& formula : with_random_formulas(500, random)) {
    INFO(dimacs_of(formula));
    std::map<Literal, int> counts;
    const NormalForm bounded = with_three_occurrences(formula);
    for (const Literal literal : bounded.cnf.clauses.items()) ++counts[literal];
    for (const Literal literal : bounded.cnf.clauses.items()) {
      REQUIRE(counts[-literal] >= 1);
      REQUIRE(counts[literal] + counts[-literal] <= 3);
    }
    const NormalForm monotone = with_monotone_clauses(formula);
    for (const ClauseId id : monotone.cnf.clauses.ids()) {
      const auto clause = monotone.cnf.clauses[id];
      const auto positives = std::ranges::count_if(clause, [](Literal each) { return each > 0; });
      REQUIRE((positives == 0 || positives == std::ssize(clause)));
    }
  }
  CHECK(with_three_occurrences(cnf_of({{1, 2}, {-2, 3}, {-3}})).cnf.clauses.empty());
  CHECK(tidied(cnf_of({{100'000'000, -7}})).stands_for == std::vector{0, 7, 100'000'000});
}

TEST_CASE("D[phi] is linear in the formula", "[reductions]") {
  const Query query = parse_query(q2_text);
  const Classification classification = classify_hard_query(query);
  const std::size_t per_copy = classification.tripath->tripath.facts.size() + 2;
  Random random(5);
  const FormulaReduction reduction(query, classification, threshold_formula(1000, random));
  const std::size_t facts = emitted_count([&](const FactSink& sink) { reduction.emit(sink); });
  CHECK(facts <= 3 * per_copy * reduction.formula().clauses.items().size());
}

TEST_CASE("Only hard Boolean queries take formulas", "[reductions]") {
  const auto refusal = [](std::string_view text) { classify_hard_query(parse_query(text)); };
  CHECK_THROWS_WITH(refusal("R(x | y), R(y | z)"), has_text("class cert2"));
  CHECK_THROWS_WITH(refusal("R(x | y,z), R(z | x,y)"), has_text("class triangle-only"));
  CHECK_THROWS_WITH(refusal("R(x | y), S(y | x)"), has_text("PTIME"));
  CHECK_THROWS_WITH(refusal("q(y) :- R(x | y,w), S(z | y)"), has_text("PTIME"));
  CHECK_THROWS_WITH(refusal("R(x | y), R(y | z), R(z | x)"), has_text("not known"));
}

TEST_CASE("An assignment is recovered only from a falsifying repair", "[reductions]") {
  const Query query = parse_query("R(x | y), S(z | y)");
  const FormulaReduction reduction(query, classify_hard_query(query), cnf_of({{1, 2}, {-1}}));
  const auto recover = [&](const std::string& facts) {
    const Instance repair = parse_instance("#defined S/2.\n" + facts, {.given = query});
    return reduction.recover_assignment(repair.database);
  };
  CHECK(recover("S(z_pos_C1 | y_2_pos)\nR(x_1 | y_1_pos)").holds(2));
  CHECK_THROWS_WITH(recover("R(x_1 | y_1_pos)"), has_text("leave clause 1 false"));
  CHECK_THROWS_WITH(recover("R(x_9 | y_9_pos)"), has_text("R(x_9 | y_9_pos) is not in"));
  CHECK_THROWS_WITH(recover("R(x_1 | y_1_pos)\nR(x_1 | y_1_neg)"), has_text("two facts"));
}

TEST_CASE("Assignments are read as SAT solvers print them", "[reductions]") {
  const auto read = [](std::string_view text) {
    std::ostringstream out;
    write_assignment(out, parse_assignment(text, "model", 3));
    return out.str();
  };
  for (const char* text :
       {"c hello\r\ns SATISFIABLE\r\nv 1 -2\r\nv\t3 0\r\n", "SAT\n1 -2 3 0", "3 1"}) {
    CHECK(read(text) == "s SATISFIABLE\nv 1 -2 3 0\n");
  }
  CHECK_THROWS_WITH(read("s UNSATISFIABLE"), has_text("model:1: the solver answered"));
  CHECK_THROWS_WITH(read("v 1\nv 4 0"), has_text("model:2: '4' is not a literal"));
  CHECK_THROWS_WITH(read("v -2147483648"), has_text("not a literal"));
  CHECK_THROWS_WITH(read("v 1 -1 0"), has_text("both true and false"));
  CHECK_THROWS_WITH(read("v 1 0 2"), has_text("follows the 0"));
}

TEST_CASE("The reduction from sjf(q) keeps the answer", "[reductions]") {
  std::map<Answer, std::size_t> answers;
  std::uint64_t seed = 0;
  for (const Query& query :
       queries_of_classes(1, 3, {two_atom_classes.begin() + 1, two_atom_classes.end()})) {
    const Query sjf = self_join_free_version(query);
    for (const std::uint64_t size : {4, 7, 12}) {
      const Database source =
          generate({.family = "random", .query = sjf, .size = size, .seed = ++seed}).database();
      const Database target = collect_facts(
          query, [&](const FactSink& sink) { emit_self_join_reduction(query, source, sink); });
      INFO(format_query(query) << ", seed " << seed);
      const Answer answer = sat_answer(sjf, source);
      REQUIRE(sat_answer(query, target) == answer);
      ++answers[answer];
    }
  }
  CHECK(answers[Answer::certain] > 100);
  CHECK(answers[Answer::not_certain] > 100);
  CHECK_THROWS_WITH(self_join_free_version(parse_query("R(x | y), R(x | z)")), has_text("trivial"));
}

TEST_CASE("Gadgets that ignore the class defeat Cert_2 only where it is incomplete",
          "[reductions]") {
  const NormalForm monotone = with_monotone_clauses(complete_formula(3));
  const NormalForm bounded = with_three_occurrences(complete_formula(3));
  const ArmWords arms{parse_arm_word("BB"), parse_arm_word("BB"), parse_arm_word("F")};
  const auto defeats_cert2 = [&](const Query& query) {
    const auto is_missed = [&](const Database& database) {
      const SolveOptions cert2{.algorithm = Algorithm::cert, .k = 2, .use_theorems = false};
      return sat_answer(query, database) == Answer::certain &&
             solve(query, database, cert2).answer != Answer::certain;
    };
    const auto gadget = TripathGadget::from(
        most_general_candidate(*as_two_atom_query(query), CentreShape::fork, arms));
    const auto by_sjf = [&](const FactSink& sink) {
      emit_sjf_reduction(two_atom_gadget(query), monotone, ignoring_roles(sink));
    };
    const auto by_fork = [&](const FactSink& sink) {
      emit_fork_reduction(*gadget, bounded, ignoring_roles(sink));
    };
    return is_missed(collect_facts(query, by_sjf)) ||
           (gadget && is_missed(collect_facts(query, by_fork)));
  };
  CHECK(defeats_cert2(parse_query(q2_text)));
  for (const QueryClass each : {QueryClass::trivial, QueryClass::cert2, QueryClass::sjf_hard}) {
    for (const Query& query : queries_of_classes(3, 3, {each})) {
      INFO(format_query(query));
      CHECK(defeats_cert2(query) == (each == QueryClass::sjf_hard));
    }
  }
}

}  // namespace
}  // namespace certus::test
