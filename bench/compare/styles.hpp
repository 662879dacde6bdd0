#pragma once

#include "bench/compare/chart.hpp"
#include "bench/compare/plan.hpp"

namespace certus::compare {

/// How `contenders[index]` looks. Its colour depends on that contender alone, so that the figures
/// of different runs go together.
CurveStyle style_of(std::span<const Contender> contenders, std::size_t index);

}  // namespace certus::compare
