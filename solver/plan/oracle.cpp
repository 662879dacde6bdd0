#include "solver/plan/oracle.hpp"

#include <algorithm>

#include "solver/base/stage.hpp"
#include "solver/sat/sat_solver.hpp"

namespace certus {
namespace {

Proof proof_about_all(const Blocks& blocks, Lemmas lemmas) {
  return {.blocks = {blocks.ids().begin(), blocks.ids().end()}, .lemmas = std::move(lemmas)};
}

template <class Encode>
Verdict run_cadical(const Blocks& blocks, const SolveOptions& options, const Encode& make_formula) {
  Stage stage("sat");
  stage.note("{} facts", blocks.fact_count());
  options.budget.report("encoding");
  SatSolver solver(make_formula(), options.want_evidence, options.budget);
  const SatStatus status = solver.solve(options.conflict_limit);
  if (status == SatStatus::out_of_conflicts) throw LimitReached("the conflict limit was reached");
  const bool is_certain = status == SatStatus::unsatisfiable;
  Verdict verdict{is_certain ? Answer::certain : Answer::not_certain, "sat"};
  if (!options.want_evidence) return verdict;
  if (is_certain) {
    verdict.evidence = proof_about_all(blocks, solver.take_proof());
  } else {
    verdict.evidence = decode_repair(blocks, solver.model());
  }
  return verdict;
}

/// Tries the repairs in order, leaving a prefix as soon as it holds a solution.
Verdict enumerate_repairs(const Blocks& blocks, const Solutions& solutions,
                          const SolveOptions& options) {
  Stage stage("enumeration");
  stage.note("{} blocks, {} solutions", blocks.block_count(), solutions.size());
  const auto ending_in = Jagged<FactId, SolutionId>::gather(blocks.fact_count(), [&](auto add) {
    for (const SolutionId id : solutions.ids()) add(*std::ranges::max_element(solutions[id]), id);
  });
  Repair prefix;
  const auto is_kept = [&](FactId fact) { return prefix[blocks.block_of(fact)] == fact; };
  const auto is_in_prefix = [&](SolutionId id) {
    return std::ranges::all_of(solutions[id], is_kept);
  };
  constexpr std::uint64_t most_prefixes = 1'000'000'000;
  Ticker ticker(options.budget, options.step_limit.value_or(most_prefixes));
  Lemmas lemmas;
  options.budget.report("enumerating repairs");
  while (prefix.size() < blocks.block_count()) {
    prefix.push_back(blocks.facts(to_id<BlockId>(prefix.size())).front());
    while (std::ranges::any_of(ending_in[prefix.back()], is_in_prefix)) {
      ticker.tick();
      while (prefix.back() == blocks.facts(blocks.block_of(prefix.back())).back()) {
        prefix.pop_back();
        if (prefix.empty()) {
          Verdict verdict{Answer::certain, "enumerate"};
          if (options.want_evidence) verdict.evidence = proof_about_all(blocks, std::move(lemmas));
          return verdict;
        }
        if (!options.want_evidence) continue;
        lemmas.add_forbidden(prefix);
        options.budget.check_memory(12 * lemmas.clauses.items().size(), "the proof");
      }
      prefix.back() = FactId{raw(prefix.back()) + 1};
    }
    ticker.tick();
  }
  Verdict verdict{Answer::not_certain, "enumerate"};
  if (options.want_evidence) verdict.evidence = std::move(prefix);
  return verdict;
}

}  // namespace

Verdict solve_with_sat(const Conflicts& conflicts, std::size_t atom_count,
                       const SolveOptions& options) {
  Verdict verdict = run_cadical(*conflicts.blocks, options, [&] { return encode(conflicts); });
  if (auto* proof = std::get_if<Proof>(&verdict.evidence)) {
    for (const Rule& rule : conflicts.rules) {
      proof->add_rule(rule, conflicts.shapes[rule.shape], atom_count);
    }
  }
  return verdict;
}

Verdict solve_listed(const Blocks& blocks, const Solutions& solutions,
                     const SolveOptions& options) {
  if (options.algorithm == Algorithm::enumerate)
    return enumerate_repairs(blocks, solutions, options);
  return run_cadical(blocks, options, [&] { return encode(blocks, solutions); });
}

}  // namespace certus
