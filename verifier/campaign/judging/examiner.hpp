#pragma once

#include "verifier/campaign/instances/subject.hpp"
#include "verifier/campaign/instances/trial.hpp"
#include "verifier/campaign/judging/claim.hpp"
#include "verifier/campaign/judging/reference_cert.hpp"

namespace certus {

/// Holds a claim about one Boolean query against instances. `subject` and `reference` must outlive
/// it. Calls throw `LimitReached` once a stop is requested.
struct Examiner {
  const Subject& subject;
  ReferenceCert& reference;
  Claim claim;
  TrialLimits limits;
  Query query;
  Classification classification;

  /// Makes every check that the size of the instance allows, up to the first that fails.
  [[nodiscard]] Outcome examine(const Trial& trial) const;
  /// Makes just this check, and runs only what it needs.
  [[nodiscard]] std::optional<Fault> fails(const Trial& trial, Check check) const;

  /// D[formula]. Requires a query that is classified as hard.
  [[nodiscard]] Trial reduction_of(Cnf formula) const;
};

/// The hardness check tries every assignment.
inline constexpr Literal most_formula_variables = 20;

}  // namespace certus
