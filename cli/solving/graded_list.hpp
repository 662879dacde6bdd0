#pragma once

#include "cli/solving/run.hpp"
#include "solver/explain/grading.hpp"

namespace certus::cli {

/// Grades all possible answers as the flags say. Requires `instance.origins`.
Grading grade(const SolveRun& run, const Instance& instance);

/// `--all`.
ExitCode list_graded_answers(SolveRun& run, const Instance& instance, const Grading& grading);

}  // namespace certus::cli
