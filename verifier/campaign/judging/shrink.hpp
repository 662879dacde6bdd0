#pragma once

#include "verifier/campaign/judging/examiner.hpp"

namespace certus {

struct Counterexample {
  Trial trial;
  Fault fault;
};

/// A counterexample that fails the same check, and that no longer does once a block or a fact is
/// taken out, unless it has many hundreds. D[phi] shrinks by the clauses and literals of phi, and a
/// tripath by its steps.
Counterexample shrink(const Examiner& examiner, Counterexample found);

}  // namespace certus
