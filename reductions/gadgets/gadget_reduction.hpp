#pragma once

// D[phi] from a fork gadget: a copy for each occurrence of a literal. The roots of a clause share
// port 0, and so form one block. Two opposite occurrences share a port, and so a block of leaves.

#include "reductions/gadgets/fact_role.hpp"
#include "solver/dichotomy/gadgets/gadget.hpp"

namespace certus {

/// `formula` comes from `with_three_occurrences`. For a gadget the facts are certain iff the
/// formula is unsatisfiable. For a mere candidate some may repeat, and only a solver can tell their
/// answer.
void emit_gadget_reduction(const Gadget& gadget, const NormalForm& formula, const RoleSink& sink);

}  // namespace certus
