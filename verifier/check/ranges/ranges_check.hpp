#pragma once

#include "verifier/check/core/established.hpp"
#include "verifier/check/core/statement_reader.hpp"

namespace certus {

/// Requires a question with aggregates. The claim is "ranges", or "partial-ranges" if some group is
/// undecided.
Established check_ranges(StatementReader& reader);

}  // namespace certus
