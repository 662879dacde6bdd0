#pragma once

// `gadget` must be one of `query`.

#include <ostream>

#include "solver/dichotomy/gadgets/gadget.hpp"
#include "solver/formats/drawing_figure.hpp"
#include "solver/model/query.hpp"

namespace certus {

/// The relations that a gadget's facts are of: for a lowered query, not its computed ones.
IdVector<RelationId, Signature> gadget_relations(const Query& query);

/// A certificate of kind "gadget".
void write_gadget_certificate(std::ostream& out, const Query& query, const Gadget& gadget);

/// The tree of blocks, from the root to the leaves. A line from a down fact to the up fact that it
/// forbids passes through the forced facts of their solution.
Figure gadget_figure(const Query& query, const Gadget& gadget);

}  // namespace certus
