#pragma once

#include <optional>

#include "solver/base/budget.hpp"
#include "solver/explain/shares/weights.hpp"

namespace certus {

/// The probability that a random repair avoids the query, exact but for rounding. The time is
/// linear if the rules and blocks are close to a tree. None if it takes more than `work` steps.
std::optional<double> chance_of_failure(const Conflicts& conflicts, const Chances& chances,
                                        std::uint64_t work, const Budget& budget);

}  // namespace certus
