#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "certus/answer.hpp"
#include "solver/base/budget.hpp"
#include "solver/model/database.hpp"
#include "solver/proof/evidence.hpp"

namespace certus {

enum class Encoding { compact, plain };

struct SolveOptions {
  Algorithm algorithm = Algorithm::automatic;
  /// For `sat`.
  Encoding encoding = Encoding::compact;
  /// For `cert` and `combined`. Without it they deepen k from 1.
  std::optional<std::size_t> k;
  /// Where deepening gives up, if the classification's bound is not lower.
  std::optional<std::size_t> largest_k;
  /// Whether a one-sided algorithm may classify the query, to turn its failure into "not certain".
  bool use_theorems = true;
  bool want_evidence = false;
  /// Limits that, unlike time, give the same result on every run: on CaDiCaL's conflicts for
  /// `sat`, and on the steps of Cert_k (some 10^7 a second) for `cert` and `combined`.
  std::optional<std::uint64_t> conflict_limit;
  std::optional<std::uint64_t> step_limit;
  Budget budget;
};

struct CertStatistics {
  /// The k that succeeded, or else the last one that was tried.
  std::size_t k = 0;
  /// The minimal sets that were made at that k, and the facts that propagation excluded.
  std::size_t sets = 0;
  /// Of the derivation of the empty set; 0 without one.
  std::size_t depth = 0;
};

struct Verdict {
  Answer answer = Answer::unknown;
  /// "simplification", "sat", "matching", "cert" or "enumerate"; several are joined by "+".
  std::string decided_by;
  /// What makes the failure of a one-sided algorithm mean "not certain".
  std::string theorem;
  /// Why the answer is unknown.
  std::string reason;
  /// Tells a limit from a one-sided algorithm that ran to its end and could not tell.
  bool limit_reached = false;
  std::optional<CertStatistics> cert;
  /// Present for every known answer if `want_evidence` was set.
  Evidence evidence;
};

/// Throws `InputError` if the query has aggregates, which have ranges instead of answers.
void refuse_aggregates(const Query& query);

/// Throws `InputError`, with the reason, if the algorithm does not apply to the query.
void require_applicable(const Query& query, const SolveOptions& options);

/// Whether a Boolean query is certain. A limit gives `unknown`; an algorithm that does not apply
/// to the query throws `InputError`.
Verdict solve(const Query& query, const Database& database, const SolveOptions& options = {});

/// Whether the answer is still open after conflict-free facts and one-fact blocks are applied.
bool survives_simplification(const Query& query, const Database& database);

}  // namespace certus
