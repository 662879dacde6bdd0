#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "solver/model/query.hpp"

namespace certus {

/// What a campaign tries to refute: the theorems, or that one algorithm decides certainty.
struct Claim {
  enum class Kind { theorems, cert, matching, combined, program };

  Kind kind = Kind::theorems;
  /// For `cert` and `combined`.
  std::size_t k = 0;
  /// For `program`: what follows "exec:".
  std::string program;

  /// Matching is defined only for 2way-determined queries.
  [[nodiscard]] bool applies_to(const Query& query) const;
  bool operator==(const Claim&) const = default;
};

/// Reads "theorems", "cert:K", "matching", "combined:K" or "exec:PROGRAM". Throws `InputError`.
Claim parse_claim(std::string_view text);
std::string to_text(const Claim& claim);

/// What one algorithm may spend on one instance before that counts as undecided. Only a user's
/// program is limited by time, so that all else gives the same result on every machine.
struct TrialLimits {
  std::uint64_t cert_steps = 100'000'000;
  std::uint64_t sat_conflicts = 1'000'000;
  double program_seconds = 10;
  bool operator==(const TrialLimits&) const = default;
};

}  // namespace certus
