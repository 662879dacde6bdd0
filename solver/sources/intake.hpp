#pragma once

// What the readers of facts, tables and SQLite files have in common.

#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/model/cell_batch.hpp"
#include "solver/model/query.hpp"
#include "solver/sources/load_options.hpp"
#include "solver/sources/names.hpp"

namespace certus {

/// One load in progress: what is wanted, and what the readers have brought so far.
struct Intake {
  const Query& query;
  const LoadOptions& options;
  const Budget& budget;

  std::vector<CellBatch> batches;
  /// Whether a source has the relation, though perhaps without rows.
  IdVector<RelationId, bool> supplied = IdVector<RelationId, bool>(query.relations.size());
  /// The names of all relations in the sources, for the message about a missing one.
  std::set<std::string> found;
  std::vector<std::string> warnings;
};

}  // namespace certus
