#pragma once

#include "solver/rewriting/statement_sql.hpp"

namespace certus {

/// The answers that `eliminate_atoms` shows to be certain. Adds a CTE for each step.
SelectText certain_select(const Conjunction& conjunction, StatementSql& statement);

/// The answers that hold in some repair.
SelectText possible_select(const Conjunction& conjunction, const StatementSql& statement);

}  // namespace certus
