#pragma once

#include <string>
#include <vector>

#include "solver/model/interning.hpp"
#include "solver/model/query.hpp"

namespace certus {

/// A warning for each variable that constrains nothing, and is named NULL or after a value of its
/// column. A shell easily takes the quotes from a constant.
std::vector<std::string> unquoted_constant_warnings(const Query& query, const InternedRows& data);

}  // namespace certus
