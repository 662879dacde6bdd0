#pragma once

// Koutris and Wijsen, "Consistent Query Answering for Self-Join-Free Conjunctive Queries Under
// Primary Key Constraints". Head variables count as constants.

#include <cstddef>
#include <optional>
#include <vector>

#include "solver/model/query.hpp"

namespace certus {

/// Atom F attacks atom G if a chain of shared variables joins them, none of which the key of F
/// determines through the keys of the other atoms. Atoms go by their positions in the query.
struct Attack {
  std::size_t from = 0;
  std::size_t to = 0;
  /// The key of F does not determine that of G, even through the keys of all atoms.
  bool strong = false;
  bool operator==(const Attack&) const = default;
};

/// Ordered by `from`, then `to`. Requires a self-join-free query.
std::vector<Attack> attack_graph(const Query& query);

/// An attack that is returned, and a strong one if there is such. A graph with a cycle has a
/// cycle of two attacks, and one with a strong cycle has a strong cycle of two.
std::optional<Attack> worst_mutual_attack(const std::vector<Attack>& graph);

}  // namespace certus
