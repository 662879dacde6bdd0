#pragma once

// The checker's own picture of an aggregate: weights on conditions about the repair.

#include <map>
#include <set>
#include <vector>

#include "solver/model/blocks.hpp"
#include "solver/model/value.hpp"

namespace certus::range_check {

/// Holds if the repair keeps all these facts. They are in conflict, and in increasing order.
using FactSet = std::vector<FactId>;
/// Holds if one of its sets does.
using Condition = std::set<FactSet>;
/// The value of a repair is the sum of the weights whose conditions hold.
using Terms = std::map<Condition, Int128>;

/// Without the sets that contain another.
Condition minimal(const Condition& condition);
bool holds(const Condition& condition, const Blocks& blocks, const Repair& repair);

}  // namespace certus::range_check
