#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "solver/base/budget.hpp"
#include "solver/formats/certificate_text.hpp"
#include "solver/model/database.hpp"
#include "verifier/check/core/established.hpp"

namespace certus {

/// Whether a certificate of this kind is about data, and not about the query alone.
bool certificate_needs_data(std::string_view kind);

/// Checks the rest of a certificate against `query`, whatever query it names itself. `database`
/// may be null if the kind needs no data. Throws `InvalidCertificate` or `LimitReached`.
/// The claim of a Boolean kind is "certain" or "not-certain". Ranges need `Instance::row_counts`.
Established check_certificate(CertificateReader& reader, const Query& query,
                              const Database* database, const Budget& budget = {},
                              std::span<const std::uint32_t> row_counts = {});

/// The same for the whole text of a certificate.
Established check_certificate(std::string_view text, const Query& query, const Database& database);

}  // namespace certus
