#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/dichotomy/gadgets/flat_query.hpp"
#include "solver/dichotomy/gadgets/gadget.hpp"
#include "solver/dichotomy/gadgets/search_extent.hpp"

namespace certus {

struct GadgetOutcome {
  std::optional<Gadget> gadget;
  SearchExtent extent;
};

/// Searches for at most `effort` steps. More effort never loses or changes a gadget. Its elements
/// are named unlike the variables and constants of `named_unlike`. Throws `LimitReached` if the
/// budget runs out.
GadgetOutcome find_gadget(const FlatQuery& query, const Query& named_unlike, std::uint64_t effort,
                          const Budget& budget);

/// Up to `count` distinct candidates for a Boolean query of any class that is no union, the most
/// promising first: gadgets, and those that break a condition. In none of them do the down facts or
/// the up facts, with the forced ones, hold a solution. Some queries have none. Takes some
/// milliseconds at most for a hundred.
std::vector<Gadget> gadget_candidates(const Query& query, std::size_t count,
                                      const Budget& budget = {});

}  // namespace certus
