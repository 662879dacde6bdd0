#pragma once

#include <array>

#include "reductions/formulas/normal_form.hpp"

namespace certus {

/// For each of the two leaves of an occurrence's copy, the opposite occurrence that shares its
/// block, or `no_id`. The two have that leaf in common, and no other end.
using LeafPartners = std::array<OccurrenceId, 2>;

/// `formula` comes from `with_three_occurrences`.
IdVector<OccurrenceId, LeafPartners> leaf_partners(const NormalForm& formula);

}  // namespace certus
