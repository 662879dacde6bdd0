#pragma once

#include "reductions/formula_reduction.hpp"
#include "solver/formats/drawing_figure.hpp"

namespace certus {

/// Beyond it, no picture can be read.
inline constexpr std::size_t max_drawn_facts = 600;

/// D[phi]: a box for each block, and a line between facts that join in a solution.
/// Throws `InputError` if it has more than `max_drawn_facts` facts.
Figure reduction_figure(const Query& query, const FormulaReduction& reduction);

}  // namespace certus
