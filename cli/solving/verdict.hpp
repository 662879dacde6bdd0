#pragma once

#include "cli/solving/run.hpp"

namespace certus::cli {

/// Whether a Boolean query is certain.
ExitCode decide(SolveRun& run, const Instance& instance);

}  // namespace certus::cli
