#pragma once

#include <optional>
#include <sstream>
#include <string>
#include <vector>

#include "reductions/formula_reduction.hpp"
#include "reductions/formulas/formula_families.hpp"
#include "solver/conflicts/join.hpp"
#include "solver/dichotomy/classes/minimal_query.hpp"
#include "solver/formats/dimacs.hpp"
#include "tests/reductions/reduction_checks.hpp"

namespace certus::test {

inline Cnf cnf_of(const std::vector<std::vector<Literal>>& clauses) {
  Cnf formula;
  for (const auto& clause : clauses) {
    formula.clauses.add(clause);
    for (const Literal literal : clause) {
      formula.variable_count = std::max(formula.variable_count, std::abs(literal));
    }
  }
  return formula;
}

inline std::string dimacs_of(const Cnf& formula) {
  std::ostringstream text;
  write_dimacs(text, formula);
  return text.str();
}

inline std::optional<TruthAssignment> model_by_enumeration(const Cnf& formula) {
  for (std::uint32_t values = 0; values < 1U << formula.variable_count; ++values) {
    TruthAssignment assignment(formula.variable_count);
    for (Literal variable = 1; variable <= formula.variable_count; ++variable) {
      if ((values >> (variable - 1) & 1) != 0) assignment.make_true(variable);
    }
    if (!first_false_clause(formula, assignment)) return assignment;
  }
  return std::nullopt;
}

/// Short clauses over few variables, so that both answers and every oddity are common.
inline Cnf small_random_cnf(Random& random) {
  Cnf formula{.variable_count = static_cast<Literal>(random.between(1, 5))};
  for (auto clauses = random.below(11); clauses > 0; --clauses) {
    for (auto length = random.below(60) == 0 ? 0 : random.between(1, 4); length > 0; --length) {
      const auto variable = static_cast<Literal>(random.between(1, formula.variable_count));
      formula.clauses.push(random.below(2) == 0 ? variable : -variable);
    }
    formula.clauses.close();
  }
  return formula;
}

inline const std::vector<Cnf>& corner_formulas() {
  static const std::vector<Cnf> formulas{
      cnf_of({}),
      cnf_of({{}}),
      // Padding the blocks of unit clauses would make this one satisfiable.
      cnf_of({{1}, {-1}}),
      // A tautology, repeated literals, and 3, which is pure once the pure 4 has gone.
      cnf_of({{1, -1}, {1, 1}, {-1, -2, -2}, {2, 1}, {3, -1}, {-3, 4}}),
      cnf_of({{2, -2}, {1, 1}, {-1, 2, 2}, {-2, -1}, {3, 1}}),
      // Four occurrences of each variable.
      complete_formula(2),
      cnf_of({{-1, 2, 3}, {-1, -2, 3}, {1, -2, -3}, {1, 2}}),
  };
  return formulas;
}

/// Checks the answer and both constructive directions. Says what is wrong, if anything is.
inline std::string fault_of_reduction(const Query& asked, const Classification& classification,
                                      const Cnf& formula) {
  const FormulaReduction reduction(asked, classification, formula);
  const Query query = with_answer(asked, reduction.answer()).value();
  const auto emit = [&](const FactSink& sink) { reduction.emit(sink); };
  const Database database = collect_facts(query, emit);
  if (emitted_count(emit) != database.fact_count()) return "a fact is emitted twice";

  const auto model = model_by_enumeration(formula);
  const Verdict verdict =
      solve(query, database, {.algorithm = Algorithm::sat, .want_evidence = model.has_value()});
  if (verdict.answer != (model ? Answer::not_certain : Answer::certain)) return "wrong answer";
  if (!model) return "";
  const Database found = database.subset(std::get<Repair>(verdict.evidence));
  if (first_false_clause(formula, reduction.recover_assignment(found))) return "wrong assignment";

  const Database built =
      collect_facts(query, [&](const FactSink& sink) { reduction.emit_repair(*model, sink); });
  const std::size_t blocks = database.blocks().block_count();
  if (built.fact_count() != blocks || built.blocks().block_count() != blocks) return "no repair";
  if (!list_solutions(query, built).empty()) return "the repair satisfies the query";
  return first_false_clause(formula, reduction.recover_assignment(built)) ? "no round trip" : "";
}

}  // namespace certus::test
