#include "solver/plan/component_search.hpp"

#include <algorithm>

#include "solver/polynomial/cert.hpp"

namespace certus {
namespace {

constexpr std::uint64_t first_turn_conflicts = 1000;
/// About as many steps of Cert_k take the time of one conflict.
constexpr std::uint64_t steps_per_conflict = 200;
constexpr int last_growing_turn = 20;

}  // namespace

std::optional<Verdict> ComponentSearch::take_turn(int turn, bool is_last) {
  const Budget& budget = context_.options.budget;
  const std::uint64_t growth = std::uint64_t{1} << 2 * std::min(turn, last_growing_turn);
  const std::uint64_t conflict_limit = first_turn_conflicts * growth;
  const std::uint64_t step_limit = conflict_limit * steps_per_conflict;
  if (!context_.use_sat) {
    return run_polynomial(context_.classification.complete_algorithm(budget), step_limit);
  }
  // An easy instance ends in the first turn, before the query is classified.
  if (turn == 0) return run_sat(conflict_limit);

  const auto complete =
      context_.classification.complete_algorithm(budget.within(0.05 * static_cast<double>(growth)));
  const bool alternates = complete && !polynomial_ran_out_of_memory_;
  if (alternates) {
    try {
      if (auto verdict = run_polynomial(complete, step_limit)) return verdict;
    } catch (const LimitReached&) {
      budget.check();
      polynomial_ran_out_of_memory_ = true;
    }
  }
  const bool is_alone = is_last && !alternates && context_.classification.is_settled();
  return run_sat(is_alone ? std::nullopt : std::optional(conflict_limit));
}

std::optional<Verdict> ComponentSearch::run_sat(std::optional<std::uint64_t> conflict_limit) {
  const SolveOptions& options = context_.options;
  if (!presolved_) presolved_.emplace(encode(conflicts_), options.want_evidence, options.budget);
  const bool needs_search = !presolved_->is_refuted() && !presolved_->formula().clauses.empty();
  auto status = presolved_->is_refuted() ? SatStatus::unsatisfiable : SatStatus::satisfiable;
  if (needs_search) {
    if (!solver_) {
      solver_ =
          std::make_unique<SatSolver>(presolved_->formula(), options.want_evidence, options.budget);
    }
    status = solver_->solve(conflict_limit);
  }
  if (status == SatStatus::out_of_conflicts) return std::nullopt;

  const bool is_certain = status == SatStatus::unsatisfiable;
  Verdict verdict{is_certain ? Answer::certain : Answer::not_certain,
                  needs_search ? "sat" : "simplification"};
  if (!options.want_evidence) return verdict;
  if (is_certain) {
    verdict.evidence =
        Proof{.lemmas = presolved_->take_proof(needs_search ? solver_->take_proof() : Lemmas{})};
  } else {
    const Assignment model = presolved_->extend(needs_search ? solver_->model() : Assignment{});
    verdict.evidence = decode_repair(*conflicts_.blocks, model);
  }
  return verdict;
}

std::optional<Verdict> ComponentSearch::run_polynomial(
    const std::optional<CompleteAlgorithm>& complete, std::uint64_t step_limit) {
  const SolveOptions& options = context_.options;
  Ticker ticker(options.budget, step_limit);
  try {
    for (;; ++k_) {
      CertOutcome outcome = run_cert(conflicts_, k_, ticker);
      Verdict verdict{Answer::not_certain, "cert"};
      verdict.cert = CertStatistics{k_, outcome.set_count};
      if (outcome.derivation) {
        verdict.answer = Answer::certain;
        verdict.cert->depth = outcome.derivation->depth();
        verdict.evidence = Proof{.lemmas = lemmas_of(*outcome.derivation)};
      } else if (outcome.repair) {
        verdict.evidence = std::move(*outcome.repair);
      } else if (complete && k_ >= complete->k) {
        verdict.theorem = complete->theorem;
        if (options.want_evidence) verdict.evidence = find_repair_with_cert(conflicts_, k_, ticker);
      } else {
        continue;
      }
      return verdict;
    }
  } catch (const StepLimitReached&) {
    return std::nullopt;
  }
}

}  // namespace certus
