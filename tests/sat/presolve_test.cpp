#include "solver/sat/presolve.hpp"

#include <algorithm>

#include "reductions/families/family.hpp"
#include "solver/base/parallel.hpp"
#include "solver/conflicts/join.hpp"
#include "solver/sat/sat_solver.hpp"
#include "tests/reference/random_instances.hpp"
#include "tests/support/catch.hpp"
#include "verifier/check/core/unit_propagation.hpp"

namespace certus::test {
namespace {

/// Mostly binary clauses, so that chains and cycles are common.
Cnf random_short_formula(Random& random) {
  Cnf formula{static_cast<Literal>(random.between(4, 14))};
  std::vector<Literal> variables(formula.variable_count);
  for (Literal v = 1; v <= formula.variable_count; ++v) variables[v - 1] = v;
  const double binary_share = random.chance(0.5) ? 0.85 : 0.35;
  for (auto count = random.between(variables.size(), 4 * variables.size()); count > 0; --count) {
    random.shuffle(variables);
    const int length = random.chance(0.01) ? 1 : random.chance(binary_share) ? 2 : 3;
    for (int i = 0; i < length; ++i)
      formula.clauses.push(random.chance(0.5) ? variables[i] : -variables[i]);
    formula.clauses.close();
  }
  return formula;
}

bool refutes(const Lemmas& lemmas, const Cnf& formula) {
  const Budget budget;
  ClauseChecker checker(budget);
  while (checker.variable_count() < formula.variable_count) checker.add_variable();
  for (const ClauseId clause : formula.clauses.ids()) checker.add_axiom(formula.clauses[clause]);
  for (const ClauseId lemma : lemmas.clauses.ids()) {
    if (lemmas.is_deletion[raw(lemma)]) {
      checker.forget_lemma(lemmas.clauses[lemma]);
    } else if (!checker.add_lemma(lemmas.clauses[lemma])) {
      return false;
    }
  }
  return checker.is_contradictory();
}

}  // namespace

TEST_CASE("presolving keeps satisfiability, and its models and proofs carry back", "[solving]") {
  const Budget budget;
  int satisfiable = 0;
  constexpr int cases = 4000;
  for (int seed = 0; seed < cases; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Cnf formula = random_short_formula(random);
    const SatStatus expected = SatSolver(formula, false, budget).solve();
    Presolved presolved(formula, true, budget);
    if (presolved.is_refuted()) {
      REQUIRE(expected == SatStatus::unsatisfiable);
      REQUIRE(refutes(presolved.take_proof({}), formula));
      continue;
    }
    SatSolver solver(presolved.formula(), true, budget);
    REQUIRE(solver.solve() == expected);
    if (expected == SatStatus::unsatisfiable) {
      REQUIRE(refutes(presolved.take_proof(solver.take_proof()), formula));
      continue;
    }
    ++satisfiable;
    const Assignment model = presolved.extend(solver.model());
    const auto holds = [&](Literal literal) {
      return model[node_of_literal(literal)] == (literal > 0);
    };
    REQUIRE(std::all_of(
        formula.clauses.ids().begin(), formula.clauses.ids().end(),
        [&](ClauseId clause) { return std::ranges::any_of(formula.clauses[clause], holds); }));
  }
  CHECK(satisfiable > cases / 4);
  CHECK(satisfiable < cases * 3 / 4);
}

TEST_CASE("the checker accepts no lemma that a model of the formula breaks", "[solving]") {
  const Budget budget;
  int refused = 0;
  for (int seed = 0; seed < 500; ++seed) {
    Random random(seed);
    const Cnf formula = random_short_formula(random);
    SatSolver solver(formula, false, budget);
    if (solver.solve() == SatStatus::unsatisfiable) continue;
    const Assignment model = solver.model();
    ClauseChecker checker(budget);
    while (checker.variable_count() < formula.variable_count) checker.add_variable();
    for (const ClauseId clause : formula.clauses.ids()) checker.add_axiom(formula.clauses[clause]);
    for (int attempt = 0; attempt < 40; ++attempt) {
      std::vector<Literal> lemma(random.below(4));
      bool is_true = false;
      for (Literal& literal : lemma) {
        const auto node = to_id<NodeId>(random.below(model.size()));
        literal = random.chance(0.5) ? variable_of(node) : -variable_of(node);
        is_true = is_true || model[node] == (literal > 0);
      }
      const bool accepted = checker.add_lemma(lemma);
      if (random.chance(0.3)) checker.forget_lemma(lemma);
      if (is_true) continue;
      REQUIRE_FALSE(accepted);
      ++refused;
    }
  }
  CHECK(refused > 1000);
}

TEST_CASE("presolving shrinks the encoding of D[phi] to the size of phi", "[solving]") {
  const GeneratedInstance hard = generate({.family = "hard", .size = 60});
  const Cnf encoding = encode(find_conflicts(hard.query, hard.database()));
  const Presolved presolved(encoding, false, {});
  CHECK(encoding.variable_count > 100 * hard.formula->variable_count);
  CHECK(presolved.formula().variable_count <= hard.formula->variable_count);
  CHECK(presolved.formula().clauses.size() <= hard.formula->clauses.size());
}

TEST_CASE("the certificate of auto does not depend on the number of threads", "[solving]") {
  for (int seed = 0; seed < 6; ++seed) {
    std::string text;
    Random random(seed);
    for (char part = 'a'; part < 'm'; ++part) {
      const Instance piece = random_constraint_problem(random, 8, 9);
      for (const FactId fact : piece.database.blocks().facts()) {
        const auto value = [&](int i) {
          return part +
                 std::string(piece.database.dictionary().text(piece.database.values(fact)[i]));
        };
        text += piece.query.relations[piece.database.relation_of(fact)].name + "(" + value(0) +
                " | " + value(1) + ").\n";
      }
    }
    const Instance instance = parse_instance("q() :- R(x | y), S(z | y).\n" + text);
    std::vector<Verdict> verdicts;
    for (const std::size_t jobs : {1, 4}) {
      set_job_count(jobs);
      verdicts.push_back(solve(instance.query, instance.database, {.want_evidence = true}));
    }
    set_job_count(0);
    const Blocks& blocks = instance.database.blocks();
    CHECK(checked_claim(instance.query, instance.database, verdicts[1]) ==
          to_text(verdicts[0].answer));
    CHECK(blocks_of_evidence(verdicts[0].evidence, blocks) ==
          blocks_of_evidence(verdicts[1].evidence, blocks));
    if (const auto* repair = std::get_if<Repair>(&verdicts[0].evidence))
      CHECK(*repair == std::get<Repair>(verdicts[1].evidence));
  }
}

}  // namespace certus::test
