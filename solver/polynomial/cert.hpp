#pragma once

#include <functional>
#include <memory>
#include <span>

#include "solver/base/budget.hpp"
#include "solver/conflicts/join_groups.hpp"
#include "solver/polynomial/sets/saturation.hpp"

namespace certus {

/// Cert_k as it is defined, on the database without the `banned` facts.
CertOutcome run_cert(const Conflicts& conflicts, std::size_t k, Ticker& ticker,
                     std::span<const FactId> banned = {});

/// Cert_k for any k on one database, behind shortcuts that keep its result and are taken once.
/// The arguments of the two functions below must outlive it. `sets_made` grows with each set, so
/// that it tells how far a run came that ends in `LimitReached`.
using PreparedCert = std::function<CertOutcome(std::size_t k, std::size_t& sets_made)>;

PreparedCert prepare_cert(const Conflicts& conflicts, Ticker& ticker);
/// The tuned path for two atoms, which lists the pairs of a group only as a last resort.
PreparedCert prepare_cert(const JoinGroups& groups, Ticker& ticker);

/// A falsifying repair, by fixing one block after the other. Requires that there is one, and that
/// Cert_k is complete on the database and all its subsets.
Repair find_repair_with_cert(const Conflicts& conflicts, std::size_t k, Ticker& ticker);

}  // namespace certus
