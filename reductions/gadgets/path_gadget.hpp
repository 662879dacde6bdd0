#pragma once

// Koutris, Ouyang and Wijsen's reduction for a path query uRvRw that is no factor of uRvRvRw. The
// block of a variable goes on by Rw (true) or by RvRw (false). The block of a clause leads to one
// of its variables, by u if the literal is positive and by uRv if it is negative. So a repair
// spells the query just where it picks a false literal.

#include <optional>

#include "reductions/gadgets/fact_role.hpp"
#include "solver/dichotomy/classes/path_query.hpp"

namespace certus {

struct PathGadget {
  PathWord word;
  /// The positions of the two R.
  std::size_t first = 0;
  std::size_t second = 0;
};

/// Nothing unless the query is a coNP-hard path query.
std::optional<PathGadget> path_gadget(const Query& query);

/// Any normal form will do.
void emit_path_reduction(const PathGadget& gadget, const NormalForm& formula, const RoleSink& sink);

}  // namespace certus
