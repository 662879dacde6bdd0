#pragma once

// The families with a published dichotomy: two atoms over one relation, self-join-free queries,
// and paths. Each takes the query as it is written.

#include <optional>
#include <string_view>

#include "solver/base/budget.hpp"
#include "solver/dichotomy/classification.hpp"

namespace certus {

/// Nothing for a query of no such family. Finds tripaths, but no gadgets. Requires a query that is
/// no union.
std::optional<Classification> classify_in_known_family(const Query& query, const Budget& budget,
                                                       Witness witness);

/// The atoms that the published reduction for the query's class chooses between. A gadget needs to
/// enter and leave its copies at no others.
AtomSet atoms_behind_hardness(const Query& query, QueryClass query_class);

/// The class `unknown`. `cause` is a sentence without its full stop.
Classification unclassified(std::string_view cause);

/// False for every query that is not of the paper's kind (see `as_two_atom_query`).
bool is_two_way_determined(const Query& query);

/// The paper's k = 2^(2 kappa + 1) + kappa - 1 with kappa = l^l; `huge_k` from l = 4 on.
std::uint64_t k_for_key_length(std::size_t key_length);

}  // namespace certus
