#pragma once

#include <set>
#include <string>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/files/bytes.hpp"
#include "solver/model/cell_batch.hpp"
#include "solver/model/query.hpp"

namespace certus {

/// The facts of a query's relations in one file.
struct FactBatches {
  std::vector<CellBatch> batches;
  /// Of all relations that the file has, though perhaps without facts.
  std::set<std::string> relation_names;
};

/// Reads in parallel a text of facts, declarations and line comments, whose lines end in LF.
FactBatches read_fact_lines(const Bytes& text, const std::string& name, const Query& query,
                            const Budget& budget);

}  // namespace certus
