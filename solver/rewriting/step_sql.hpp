#pragma once

// What the CTEs of a rewriting's steps have in common: the names of the variables, and the rows of
// an atom as SQL.

#include <string>
#include <vector>

#include "solver/rewriting/elimination.hpp"
#include "solver/rewriting/statement_sql.hpp"

namespace certus {

/// A text for each variable; empty for those that the place at hand lacks.
using VariableTexts = IdVector<VariableId, std::string>;

/// Of the table or CTE that a step reads.
inline constexpr std::string_view row_alias = "t";

/// The rows of an atom, under `row_alias`.
struct AtomSql {
  const TableSql& table;
  const RowPattern& pattern;
  /// The table, or a CTE with some of its blocks.
  std::string source;
  /// The atom's conditions on which the rows of a block agree, and the others.
  std::vector<std::string> block_conditions;
  std::vector<std::string> row_conditions;
  VariableTexts values;

  [[nodiscard]] bool reads_table() const { return source == table.source; }
  /// Whether the rows of a block agree on it.
  [[nodiscard]] bool is_of_block(const Expression& expression) const;
  /// Whether they agree on all variables.
  [[nodiscard]] bool binds_only_key() const;
  /// Of the blocks that meet their conditions, without columns.
  [[nodiscard]] SelectText select_blocks() const;
  /// The same, of the rows that meet all conditions.
  [[nodiscard]] SelectText select_matches() const;
};

class StepSql {
 public:
  StepSql(const Conjunction& whole, StatementSql& written);

  [[nodiscard]] AtomSql atom_of(const EliminationStep& step) const;
  [[nodiscard]] std::vector<std::string> key_cells(const TableSql& table) const;
  [[nodiscard]] VariableTexts no_texts() const { return VariableTexts(names_.size()); }
  /// Of the variable's column in the CTEs.
  [[nodiscard]] const std::string& name_of(VariableId variable) const { return names_[variable]; }
  [[nodiscard]] bool is_null_safe(VariableId variable) const { return is_null_safe_[variable]; }
  /// Has taken the names of all variables.
  [[nodiscard]] const UniqueNames& column_names() const { return column_names_; }

  [[nodiscard]] std::string named(const std::string& value, const std::string& name) const;
  [[nodiscard]] std::vector<std::string> named_values(std::span<const VariableId> variables,
                                                      const VariableTexts& values) const;
  /// Whether the CTE may be read once more, just to narrow a step. SQLite and Spark copy a CTE for
  /// each reference, which would make a long query grow exponentially.
  [[nodiscard]] bool may_reread(const std::string& name) const;
  /// Adds a CTE and returns its name. The table's name fills the braces of the comment.
  std::string define(const TableSql& table, std::string_view role, std::string_view comment,
                     SelectText select);

  const Conjunction& conjunction;
  StatementSql& statement;

 private:
  UniqueNames column_names_;
  VariableTexts names_;
  IdVector<VariableId, bool> is_null_safe_;
};

}  // namespace certus
