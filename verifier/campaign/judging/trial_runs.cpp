#include "verifier/campaign/judging/trial_runs.hpp"

#include <algorithm>

namespace certus {

TrialRuns::TrialRuns(const Examiner& examiner, const Database& database)
    : examiner_(examiner),
      database_(database),
      two_atoms_(as_two_atom_query(examiner.query)),
      has_matching_(is_two_way_determined(examiner.query)) {}

const Verdict& TrialRuns::run(Algorithm algorithm, std::size_t k) {
  const std::pair key(algorithm, k);
  if (const auto known = verdicts_.find(key); known != verdicts_.end()) return known->second;
  const bool is_certified = algorithm == Algorithm::sat || algorithm == Algorithm::matching ||
                            (algorithm == Algorithm::cert && k == 2);
  SolveOptions options{.algorithm = algorithm};
  if (k > 0) options.k = k;
  options.want_evidence = is_certified && examiner_.claim.kind == Claim::Kind::theorems;
  return verdicts_.emplace(key, solve_with(std::move(options))).first->second;
}

Verdict TrialRuns::plain_sat() {
  return solve_with({.algorithm = Algorithm::sat, .encoding = Encoding::plain});
}

Verdict TrialRuns::solve_with(SolveOptions options) {
  options.use_theorems = false;
  options.conflict_limit = examiner_.limits.sat_conflicts;
  options.step_limit = examiner_.limits.cert_steps;
  Verdict verdict = examiner_.subject.solve(examiner_.query, database_, options);
  const bool is_exact =
      options.algorithm == Algorithm::sat || options.algorithm == Algorithm::enumerate;
  if (verdict.limit_reached || (is_exact && verdict.answer == Answer::unknown))
    reached_limit_ = true;
  if (verdict.cert) deepest_derivation_ = std::max(deepest_derivation_, verdict.cert->depth);
  return verdict;
}

std::optional<bool> TrialRuns::accepts(Algorithm algorithm, std::size_t k) {
  const Verdict& verdict = run(algorithm, k);
  if (verdict.limit_reached) return std::nullopt;
  return verdict.answer == Answer::certain;
}

std::optional<bool> TrialRuns::reference_accepts(std::size_t k) {
  if (!graph()) return std::nullopt;
  if (!core_) core_.emplace(contracted(*graph_));
  return examiner_.reference.accepts(*core_, k);
}

const std::optional<SolutionGraph>& TrialRuns::graph() {
  constexpr std::size_t most_facts = 10'000;
  if (!graph_ && two_atoms_ && database_.fact_count() <= most_facts && !database_.has_null()) {
    graph_ = solution_graph(*two_atoms_, database_);
  }
  return graph_;
}

std::size_t TrialRuns::affordable_k() const {
  constexpr std::size_t most_facts_for_cert3 = 24;
  constexpr std::size_t most_facts_for_cert2 = 120;
  const std::size_t facts = database_.fact_count();
  if (facts <= most_facts_for_cert3) return 3;
  return facts <= most_facts_for_cert2 ? 2 : 1;
}

Answer TrialRuns::known_answer() const {
  const auto oracle = verdicts_.find({Algorithm::sat, 0});
  return oracle == verdicts_.end() ? Answer::unknown : oracle->second.answer;
}

}  // namespace certus
