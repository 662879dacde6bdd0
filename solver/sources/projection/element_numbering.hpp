#pragma once

#include <vector>

#include "solver/base/budget.hpp"
#include "solver/model/interning.hpp"
#include "solver/sources/projection/stored_column.hpp"

namespace certus {

/// Gives each canonical spelling one id. The rows keep their order.
InternedRows number_elements(IdVector<RelationId, std::vector<StoredRows>> relations,
                             const Budget& budget);

}  // namespace certus
