#pragma once

#include "solver/conflicts/join.hpp"
#include "solver/explain/shares/weights.hpp"
#include "solver/sources/loader/load.hpp"

namespace certus {

/// The rules of a Boolean query, as those of one candidate without values, or of none if no rule
/// gives the query.
Candidates as_candidates(Conflicts conflicts);

/// Requires `instance.origins`.
RowCounts row_counts(const Instance& instance);

}  // namespace certus
