#pragma once

#include <cstdint>

#include "verifier/campaign/judging/shrink.hpp"
#include "verifier/campaign/reporting/tally.hpp"

namespace certus {

/// The instances of a query come in rounds of this many, each with a generator of its own.
inline constexpr std::uint64_t round_size = 200;

struct RoundResult {
  Tally tally;
  /// The round ends at its first failure.
  std::optional<Counterexample> failure;
};

/// Round `number` of a query that has `instances` in all. The instances depend only on the seed,
/// the number, the query's text and the claim, and not on which campaign the query is part of.
RoundResult run_round(const Examiner& examiner, std::uint64_t seed, std::uint64_t number,
                      std::uint64_t instances);

}  // namespace certus
