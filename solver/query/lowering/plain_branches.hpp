#pragma once

#include <optional>
#include <vector>

#include "solver/model/query.hpp"

namespace certus {

/// A query as a union of at least one plain conjunctive query, all with the same relations. On data
/// without NULL the two have the same certain answers, and each database of those relations can be
/// written as tables.
///
/// Plain atoms are their own only branch. A lowered query has branches if its question only equates
/// columns of one infinite type, with each other or with constants, and selects columns. Relation i
/// is then the key of table i, followed by the other columns that are read.
std::optional<std::vector<Query>> plain_branches(const Query& query);

}  // namespace certus
