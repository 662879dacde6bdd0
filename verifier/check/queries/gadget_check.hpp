#pragma once

#include "solver/base/budget.hpp"
#include "solver/formats/certificate_text.hpp"
#include "verifier/check/queries/query_claim.hpp"

namespace certus {

/// Tests a certificate of kind "gadget" against the six conditions on a fork gadget of `query`, and
/// reads it to its `end`. A refusal names every condition that is broken.
QueryClaim check_gadget(CertificateReader& reader, const Query& query, const Budget& budget);

}  // namespace certus
