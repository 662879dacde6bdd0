#pragma once

#include <functional>

#include "solver/dichotomy/classify.hpp"
#include "solver/model/cnf.hpp"
#include "solver/plan/solve.hpp"

namespace certus {

/// All that a campaign puts under test. The functions are called from several threads.
struct Subject {
  std::function<Classification(const Query&)> classify;
  std::function<Verdict(const Query&, const Database&, const SolveOptions&)> solve;
  /// D[phi], for a query that is classified as hard.
  std::function<Database(const Query&, const Classification&, const Cnf&)> reduce;
};

/// The classifier, the solver and the reductions of Certus. `effort` bounds each search for a
/// gadget.
Subject certus_subject(std::uint64_t effort = default_effort);

}  // namespace certus
