#pragma once

#include "certus/findings.hpp"
#include "cli/solving/run.hpp"

namespace certus::cli {

/// The values of `--seed` and `--samples`.
ShareOptions share_options(const Arguments& arguments);

/// `--explain` for a Boolean query. Requires a verdict with evidence.
void explain_verdict(const SolveRun& run, const Instance& instance, const Verdict& verdict,
                     SolveReport& report);
/// `--explain` for a list: a minimal set of blocks for each of the first answers.
void explain_answers(const SolveRun& run, const Instance& instance, const Tuples& answers,
                     const Dictionary& spelling, SolveReport& report);
/// `--why`.
ExitCode explain_one_answer(SolveRun& run, const Instance& instance);

}  // namespace certus::cli
