#pragma once

#include "solver/base/budget.hpp"
#include "solver/formats/certificate_text.hpp"
#include "verifier/check/ranges/terms.hpp"

namespace certus::range_check {

/// Reads `lemma`, `forget`, `core` and `count` statements, and returns a value that the terms
/// never go below. Requires terms as `eliminate_blocks` leaves them, in units of 10^-scale.
Int128 check_cores(CertificateReader& text, const Terms& terms, const Blocks& blocks, int scale,
                   const Budget& budget);

}  // namespace certus::range_check
