#pragma once

#include <optional>
#include <span>

#include "solver/base/budget.hpp"
#include "solver/proof/evidence.hpp"

namespace certus {

struct CertOutcome {
  /// Of the empty set, if Cert_k accepts.
  std::optional<Derivation> derivation;
  /// If it does not accept and no set was dropped for its size, no Cert_k does.
  bool dropped_a_set = false;
  /// A falsifying repair, if one could be read off Δ_k; always so if no set was dropped.
  std::optional<Repair> repair;
  std::size_t set_count = 0;
};

/// Computes Δ_k(q,D) for the database without the `banned` facts, until it has the empty set or is
/// complete. Counts each set in `sets_made` at once. Throws `LimitReached`.
CertOutcome saturate(const Conflicts& conflicts, std::size_t k, Ticker& ticker,
                     std::size_t& sets_made, std::span<const FactId> banned = {});

}  // namespace certus
