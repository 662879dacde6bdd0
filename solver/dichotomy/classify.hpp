#pragma once

#include <cstdint>

#include "solver/base/budget.hpp"
#include "solver/dichotomy/classification.hpp"
#include "solver/dichotomy/known_families.hpp"

namespace certus {

/// Efforts bound the steps of the search for a gadget. To fail with this one takes under a second.
inline constexpr std::uint64_t default_effort = 100'000'000;
/// For each of many small queries: some milliseconds.
inline constexpr std::uint64_t census_effort = 1'000'000;

/// Takes any query: with a head, lowered from SQL, or a union. Never throws `LimitReached`: a class
/// that the budget did not suffice for is `unknown`.
Classification classify(const Query& query, const Budget& budget, Witness witness = Witness::find,
                        std::uint64_t effort = default_effort);

}  // namespace certus
