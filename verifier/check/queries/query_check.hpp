#pragma once

// The certificates that are about a query alone, and need no data.

#include <string_view>

#include "solver/base/budget.hpp"
#include "solver/formats/certificate_text.hpp"
#include "verifier/check/queries/query_claim.hpp"

namespace certus {

bool is_about_a_query(std::string_view kind);

/// Checks the rest of a certificate of such a kind against `query`, and reads it to its `end`.
/// Throws `InvalidCertificate` or `LimitReached`.
QueryClaim check_query_certificate(CertificateReader& reader, const Query& query,
                                   const Budget& budget = {});

}  // namespace certus
