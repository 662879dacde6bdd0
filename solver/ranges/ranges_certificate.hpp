#pragma once

#include <ostream>

#include "solver/model/database.hpp"
#include "solver/ranges/ranges.hpp"

namespace certus {

/// Writes the kind "ranges". Requires that `found` came from options with `want_proof`.
void write_ranges_certificate(std::ostream& out, const Query& query, const Database& database,
                              const RangeSet& found, const RangeOptions& options);

}  // namespace certus
