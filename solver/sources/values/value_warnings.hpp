#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/model/interning.hpp"

namespace certus {

/// For each position of each relation, the column whose texts it holds. Nothing for typed or
/// computed values, which need no checks.
using TextColumns = IdVector<RelationId, std::vector<std::optional<ColumnRef>>>;

/// Looks in the columns whose values are compared (those of keys, joins and constants) for empty
/// cells and others that seem to mean NULL, and for values that differ only by their spelling.
std::vector<std::string> value_warnings(const Query& query, const TextColumns& columns,
                                        const InternedRows& data, const Budget& budget);

/// Looks in the columns that are only shown for rows of one key that differ only by their spelling.
std::vector<std::string> spelling_conflict_warnings(const Query& query, const TextColumns& columns,
                                                    const Database& database, const Budget& budget);

}  // namespace certus
