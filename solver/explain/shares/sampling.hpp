#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/explain/shares/weights.hpp"

namespace certus {

/// Repairs are drawn this many at a time.
inline constexpr std::uint64_t samples_per_batch = 512;
/// The probability that an estimate is within its stated error.
inline constexpr double estimate_confidence = 0.999;

/// In how many of `batches` batches of random repairs each of the `goals` holds. No rule may have
/// the head `query_holds`.
std::vector<std::uint64_t> count_in_samples(const Conflicts& conflicts, const Chances& chances,
                                            std::span<const NodeId> goals, std::uint64_t batches,
                                            std::uint64_t seed, const Budget& budget);

/// By Hoeffding's inequality, which holds whatever the share is.
double sampling_error(std::uint64_t samples);

}  // namespace certus
