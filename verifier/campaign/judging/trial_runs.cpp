#include "verifier/campaign/judging/trial_runs.hpp"

#include <algorithm>

#include "solver/dichotomy/classes/minimal_query.hpp"

namespace certus {
namespace {

constexpr std::size_t most_facts_for_graph = 20'000;

/// The same consistent sets satisfy it, and an implied atom would multiply the solutions to list.
Query without_implied_atoms(const Query& query) {
  std::optional<MinimalQuery> minimal = minimised(query);
  return minimal ? std::move(minimal->query) : Query(query);
}

}  // namespace

TrialRuns::TrialRuns(const Examiner& examiner, const Database& database)
    : examiner_(examiner),
      database_(database),
      two_atoms_(as_two_atom_query(examiner.query)),
      has_matching_(is_two_way_determined(examiner.query)) {}

const Verdict& TrialRuns::run(Algorithm algorithm, std::size_t k) {
  const std::pair key(algorithm, k);
  if (const auto known = verdicts_.find(key); known != verdicts_.end()) return known->second;
  Verdict verdict = solve_with(options_for(algorithm, k));
  note_obstacle(algorithm, verdict);
  return verdicts_.emplace(key, std::move(verdict)).first->second;
}

Verdict TrialRuns::plain_sat() {
  SolveOptions options = options_for(Algorithm::sat, 0);
  options.encoding = Encoding::plain;
  options.want_evidence = false;
  Verdict verdict = solve_with(options);
  note_obstacle(Algorithm::sat, verdict);
  return verdict;
}

SolveOptions TrialRuns::options_for(Algorithm algorithm, std::size_t k) const {
  const bool is_certified = algorithm == Algorithm::sat || algorithm == Algorithm::matching ||
                            (algorithm == Algorithm::cert && k == 2);
  SolveOptions options{.algorithm = algorithm};
  if (k > 0) options.k = k;
  options.want_evidence = is_certified && examiner_.claim.kind == Claim::Kind::theorems;
  options.use_theorems = false;
  options.conflict_limit = examiner_.limits.sat_conflicts;
  options.step_limit = examiner_.limits.cert_steps;
  return options;
}

Verdict TrialRuns::solve_with(const SolveOptions& options) {
  Verdict verdict = examiner_.subject.solve(examiner_.query, database_, options);
  if (verdict.cert) deepest_derivation_ = std::max(deepest_derivation_, verdict.cert->depth);
  return verdict;
}

void TrialRuns::note_obstacle(Algorithm algorithm, const Verdict& verdict) {
  const bool is_exact = algorithm == Algorithm::sat || algorithm == Algorithm::enumerate;
  if (obstacle_ || !(verdict.limit_reached || (is_exact && verdict.answer == Answer::unknown))) {
    return;
  }
  if (verdict.reason.find("memory") != std::string::npos) {
    obstacle_ = Obstacle::other;
  } else {
    obstacle_ = algorithm == Algorithm::sat ? Obstacle::conflicts : Obstacle::steps;
  }
}

std::optional<bool> TrialRuns::accepts(Algorithm algorithm, std::size_t k) {
  const Verdict& verdict = run(algorithm, k);
  if (verdict.limit_reached) return std::nullopt;
  return verdict.answer == Answer::certain;
}

std::optional<bool> TrialRuns::soon_accepts(std::size_t k) {
  // A share of the limit, so that to raise it also measures more.
  constexpr std::uint64_t share = 1000;
  if (!verdicts_.contains({Algorithm::cert, k})) {
    SolveOptions options = options_for(Algorithm::cert, k);
    options.step_limit = examiner_.limits.cert_steps / share;
    Verdict verdict = solve_with(options);
    if (verdict.limit_reached) return std::nullopt;
    verdicts_.emplace(std::pair(Algorithm::cert, k), std::move(verdict));
  }
  return accepts(Algorithm::cert, k);
}

std::optional<bool> TrialRuns::reference_accepts(std::size_t k) {
  const std::size_t width = std::clamp<std::size_t>(examiner_.query.atoms.size(), 2, k);
  if (!cores_.contains(width)) {
    if (database_.fact_count() > most_facts_for_graph || database_.has_null()) return std::nullopt;
    auto whole = two_atoms_
                     ? graph()
                     : solution_graph(without_implied_atoms(examiner_.query), database_, width);
    if (!whole) return std::nullopt;
    cores_.emplace(width, contracted(std::move(*whole)));
  }
  return examiner_.reference.accepts(cores_.at(width), k);
}

const std::optional<SolutionGraph>& TrialRuns::graph() {
  if (!graph_ && two_atoms_ && database_.fact_count() <= most_facts_for_graph &&
      !database_.has_null()) {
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
