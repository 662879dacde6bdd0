#pragma once

#include "cli/solving/run.hpp"

namespace certus::cli {

/// The certain answers, or with `--possible` the possible ones.
ExitCode list_answers(SolveRun& run, const Instance& instance);
/// Whether a Boolean query holds in some repair.
ExitCode decide_possibility(SolveRun& run, const Instance& instance);

}  // namespace certus::cli
