#pragma once

#include <vector>

#include "solver/dichotomy/gadgets/gadget_search.hpp"

namespace certus {

/// The first candidates for a fork gadget, valid or broken, whatever the class of the query.
inline std::vector<Gadget> blind_gadgets(const Query& query) {
  constexpr std::size_t count = 12;
  return gadget_candidates(query, count);
}

}  // namespace certus
