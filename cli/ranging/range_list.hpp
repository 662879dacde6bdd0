#pragma once

#include "cli/solving/run.hpp"

namespace certus::cli {

/// `solve` on a question with aggregates.
ExitCode list_ranges(SolveRun& run, const Instance& instance);

}  // namespace certus::cli
