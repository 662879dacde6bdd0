#pragma once

#include <string>
#include <vector>

#include "certus/findings.hpp"
#include "solver/sources/loader/key_violations.hpp"

namespace certus {

/// With the commonest version first.
KeyRows key_rows(const TableViolations& table, ViolationId violation);

/// How many keys of a table are in conflict, and in how many of them each column differs.
struct ConflictCounts {
  struct InColumn {
    std::string column;
    std::size_t keys = 0;
  };

  std::string table;
  std::size_t keys = 0;
  std::vector<InColumn> columns;

  /// Drops the columns without conflicts, and puts those with most first.
  void rank_columns();
};

/// With its columns ranked.
ConflictCounts count_conflicts(const TableViolations& table);

}  // namespace certus
