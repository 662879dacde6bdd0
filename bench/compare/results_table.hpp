#pragma once

#include <ostream>

#include "bench/compare/comparison.hpp"

namespace certus::compare {

/// Of results.csv and of the JSON. It changes if a column changes its meaning, not for a new one.
inline constexpr int results_version = 1;

/// A header, then a row for each run. docs/compare.md describes the columns.
void write_results_table(std::ostream& out, const Results& results);

}  // namespace certus::compare
