#pragma once

// Carries the instances of two-atom queries over to longer queries that hold them.

#include <vector>

#include "solver/model/database.hpp"

namespace certus {

struct AtomPair {
  AtomSet atoms = 0;
  /// Of these two atoms alone.
  Query query;
};

/// The pairs of atoms that make a 2way-determined query.
std::vector<AtomPair> two_way_pairs(const Query& query);

/// Extends each solution of the pair in `database` to one of `query`, with new elements for the
/// other variables.
Database completed(const Query& query, const AtomPair& pair, const Database& database);

}  // namespace certus
