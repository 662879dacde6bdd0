#pragma once

// `cert`, `matching` and `combined`. They never call SAT. Their failure to prove certainty means
// "not certain" only where a theorem says so.

#include "solver/conflicts/join_groups.hpp"
#include "solver/plan/lazy_classification.hpp"
#include "solver/plan/solve.hpp"

namespace certus {

/// Any of the three, for a query of two atoms.
Verdict solve_one_sided(const JoinGroups& groups, bool supports_matching,
                        LazyClassification& classification, const SolveOptions& options);

/// Cert_k for any query.
Verdict solve_with_cert(const Conflicts& conflicts, LazyClassification& classification,
                        const SolveOptions& options);

}  // namespace certus
