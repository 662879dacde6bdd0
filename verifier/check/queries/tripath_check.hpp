#pragma once

#include "solver/formats/certificate_text.hpp"
#include "solver/model/query.hpp"
#include "verifier/check/queries/query_claim.hpp"

namespace certus {

/// Tests a certificate of kind "tripath" against the paper's definition of a nice tripath of
/// `query`, and reads it to its `end`. It needs no database. The claim is "fork-tripath" or
/// "triangle-tripath". Throws `InvalidCertificate`.
QueryClaim check_tripath(CertificateReader& reader, const Query& query);

}  // namespace certus
