#pragma once

// A query is certain iff each of its connected parts is, so a bound on the parts bounds the query.
// The converse can fail: a part may find its solutions among the facts that another part needs.

#include <optional>
#include <span>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/dichotomy/classification.hpp"

namespace certus {

struct QueryPart {
  AtomSet atoms = 0;
  /// Those atoms alone, with separate relations where they can have them.
  Query query;
  /// That of `query`, without a witness. Nothing if it is in no known family.
  std::optional<Classification> known;

  [[nodiscard]] bool is(Complexity complexity) const {
    return known && known->complexity == complexity;
  }
};

std::vector<QueryPart> classified_parts(const Query& query, const Budget& budget);

/// For a query that is, in each case of its answers, the conjunction of these parts: the class,
/// reason and query of the hardest part, and an algorithm for the whole. Nothing unless all are in
/// PTIME. Requires at least one part.
std::optional<Classification> ptime_by_parts(std::span<const std::vector<QueryPart>> cases);

}  // namespace certus
