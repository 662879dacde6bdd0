#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/conflicts/rows/atom_rows.hpp"
#include "solver/conflicts/rows/element_set.hpp"

namespace certus {

struct MatchedAtom {
  /// As `variables_by_position` gives them.
  std::vector<VariableId> columns;
  AtomRows rows;
};

/// Drops rows that have, for some variable, a value that another atom lacks; no solution is lost.
/// Returns a bound on the number of values of each shared variable, and `SIZE_MAX` for the others.
IdVector<VariableId, std::size_t> reduce_by_semi_joins(std::span<MatchedAtom> atoms,
                                                       std::size_t variable_count,
                                                       std::size_t element_bound,
                                                       const Budget& budget);

/// Adds the values in one column.
void insert_column(ElementSet& set, RowView rows, std::size_t column);

/// The values that the variable has in each of its atoms throughout some whole block. For any other
/// value there is an atom, and a repair in which no fact gives that atom the value.
ElementSet unavoidable_values(std::span<const MatchedAtom> atoms, VariableId variable,
                              const Database& database);

}  // namespace certus
