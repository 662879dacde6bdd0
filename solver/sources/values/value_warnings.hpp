#pragma once

#include <string>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/model/interning.hpp"

namespace certus {

/// Looks in the columns whose values are compared (those of keys, joins and constants) for empty
/// cells, and for values that differ only by case, outer spaces or Unicode form.
std::vector<std::string> value_warnings(const Query& query, const InternedRows& data,
                                        const Budget& budget);

}  // namespace certus
