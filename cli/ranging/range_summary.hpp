#pragma once

#include <string>

#include "cli/solving/report.hpp"
#include "solver/ranges/ranges.hpp"

namespace certus::cli {

/// "2 certain groups, of 3 possible".
std::string range_headline(const RangeSet& found, const Question& question, bool possible);

/// Sets the first values on the data as it is beside their ranges, those outside first.
void add_values_as_is(SolveReport& report, const RangeSet& found, const Question& question);

/// For the first groups that are undecided, between which values each open end lies.
void add_undecided_groups(SolveReport& report, const RangeSet& found, const Question& question);

}  // namespace certus::cli
