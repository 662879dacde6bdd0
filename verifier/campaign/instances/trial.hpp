#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "certus/answer.hpp"
#include "solver/model/cnf.hpp"
#include "solver/model/database.hpp"
#include "verifier/campaign/instances/arm_search.hpp"

namespace certus {

inline constexpr std::string_view canonical_generator = "canonical";

/// One instance of a campaign, with what is known from how it was made.
struct Trial {
  Database database;
  std::string_view generator;
  /// Set if the database is D[formula] by the reduction of the query's class.
  std::optional<Cnf> formula;
  /// Set if it was built from this candidate.
  std::optional<Arms> arms;
};

/// In the order in which they are made. docs/campaigns.md states each.
enum class Check {
  classification,
  oracle,
  certificate,
  hardness,
  soundness,
  monotonicity,
  completeness,
  definition,
  claim_accepts,
  claim_rejects,
  crash,
};

/// The name with hyphens: "claim-accepts".
std::string_view to_text(Check check);
std::optional<Check> check_named(std::string_view name);

struct Fault {
  Check check = Check::crash;
  std::string message;
};

/// What kept a check from its end.
enum class Obstacle {
  steps,
  conflicts,
  timeout,
  /// Nothing that a flag would remove: a program that says "unknown", or a lack of memory.
  other,
};

/// What came of one trial.
struct Outcome {
  /// The oracle's.
  Answer answer = Answer::unknown;
  /// Whether it survives simplification.
  bool nontrivial = false;
  /// The first that a check met, unless one failed.
  std::optional<Obstacle> undecided;
  std::optional<Fault> fault;
  /// The least k at which Cert_k was seen to accept; 0 if none, or if matching made it needless.
  std::size_t needed_k = 0;
  /// The largest k at which Cert_k was seen to reject a certain instance.
  std::size_t rejected_k = 0;
  /// Ranks the instances that are worth mutating; 0 for those that are not.
  std::size_t difficulty = 0;
};

}  // namespace certus
