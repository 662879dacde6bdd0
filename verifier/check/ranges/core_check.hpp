#pragma once

#include "solver/base/budget.hpp"
#include "solver/formats/certificate_text.hpp"
#include "verifier/check/ranges/terms.hpp"

namespace certus::range_check {

/// The first word of the current statement, which must have one, in units of 10^-scale.
Int128 read_weight(const CertificateReader& text, int scale);

/// Reads `lemma`, `forget`, `core` and `count` statements, and returns a value that the terms
/// never go below. Weights are in units of 10^-scale, and that of a single fact is positive.
Int128 check_cores(CertificateReader& text, const Terms& terms, const Blocks& blocks, int scale,
                   const Budget& budget);

}  // namespace certus::range_check
