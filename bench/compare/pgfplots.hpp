#pragma once

#include "bench/compare/chart.hpp"

namespace certus::compare {

/// A `tikzpicture` to `\input` in a figure. It has no title, which is the caption's job.
std::string pgfplots_picture(const Chart& chart);

}  // namespace certus::compare
