#pragma once

#include <map>

#include "verifier/campaign/judging/examiner.hpp"

namespace certus {

/// The algorithms on one database. Each is run when first asked for, raw, and within the limits.
class TrialRuns {
 public:
  /// Both must outlive the object.
  TrialRuns(const Examiner& examiner, const Database& database);

  /// `k` is for `cert` and `combined`.
  const Verdict& run(Algorithm algorithm, std::size_t k = 0);
  Verdict plain_sat();
  /// The oracle's answer.
  Answer answer() { return run(Algorithm::sat).answer; }
  /// Whether a one-sided algorithm proves certainty; nothing if it reached a limit.
  std::optional<bool> accepts(Algorithm algorithm, std::size_t k = 0);
  /// The same for Cert_k, for a measurement that no check rests on: it gets few steps, and to run
  /// out of them leaves nothing undecided.
  std::optional<bool> soon_accepts(std::size_t k);
  /// The same for Cert_2 or Cert_3 by their definition; nothing if that is out of reach.
  std::optional<bool> reference_accepts(std::size_t k);
  /// Nothing for a large database, or a query that is not of the paper's kind.
  const std::optional<SolutionGraph>& graph();

  [[nodiscard]] const std::optional<TwoAtomQuery>& two_atoms() const { return two_atoms_; }
  [[nodiscard]] bool has_matching() const { return has_matching_; }
  /// The largest k up to which Cert_k is run to its end even though no theorem asks for it.
  [[nodiscard]] std::size_t affordable_k() const;
  [[nodiscard]] bool is_small() const { return affordable_k() >= 2; }

  // These three speak of the runs so far.
  [[nodiscard]] Answer known_answer() const;
  [[nodiscard]] std::optional<Obstacle> obstacle() const { return obstacle_; }
  [[nodiscard]] std::size_t deepest_derivation() const { return deepest_derivation_; }

 private:
  [[nodiscard]] SolveOptions options_for(Algorithm algorithm, std::size_t k) const;
  Verdict solve_with(const SolveOptions& options);
  void note_obstacle(Algorithm algorithm, const Verdict& verdict);

  const Examiner& examiner_;
  const Database& database_;
  std::optional<TwoAtomQuery> two_atoms_;
  bool has_matching_;
  std::map<std::pair<Algorithm, std::size_t>, Verdict> verdicts_;
  std::optional<SolutionGraph> graph_;
  /// For each k, the contracted graph of the solutions that Cert_k sees.
  std::map<std::size_t, std::optional<SolutionGraph>> cores_;
  std::optional<Obstacle> obstacle_;
  std::size_t deepest_derivation_ = 0;
};

}  // namespace certus
