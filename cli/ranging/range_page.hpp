#pragma once

#include <string>
#include <string_view>

#include "solver/ranges/ranges.hpp"

namespace certus::cli {

/// The HTML report: for each aggregate, a bar for each group. `headline` counts the groups.
std::string range_page(const RangeSet& found, const Question& question, std::string_view headline);

}  // namespace certus::cli
