#pragma once

// What the engine calls the tables of a question and their columns.

#include "solver/model/question.hpp"
#include "solver/query/schema/schema.hpp"
#include "solver/rewriting/conjunction.hpp"
#include "solver/rewriting/expression_sql.hpp"
#include "solver/rewriting/sql_script.hpp"

namespace certus {

struct TableSql {
  std::string name;
  /// What follows FROM.
  std::string source;
  /// Not quoted.
  std::vector<std::string> columns;
  /// Unset if the table is trusted.
  std::optional<std::vector<std::size_t>> key;
};

/// One statement while it is written.
class StatementSql {
 public:
  /// A table whose columns have no names gets a CTE that numbers them.
  StatementSql(const Question& question, const Schema& schema, SqlDialect dialect);

  [[nodiscard]] SqlDialect dialect() const { return dialect_; }
  [[nodiscard]] const TableSql& table_of(const Atom& atom) const { return tables_[atom.relation]; }
  [[nodiscard]] std::string quoted(std::string_view name) const;
  [[nodiscard]] std::string column(std::string_view alias, std::string_view name) const;
  /// For expressions on the rows of `table` under this alias.
  [[nodiscard]] ExpressionSql on_rows(const TableSql& table, const std::string& alias) const;
  [[nodiscard]] std::string equality(const std::string& left, const std::string& right,
                                     bool is_null_safe) const;
  /// Completes `select` with the conjunction's conditions and outputs. `values` spells the
  /// variables.
  void add_result(SelectText& select, const Conjunction& conjunction,
                  const IdVector<VariableId, std::string>& values) const;
  /// The union of the selects: as a truth value if the question is Boolean, and with the
  /// question's ORDER BY and LIMIT if `is_ordered`.
  std::string finish(std::string_view comment, std::span<const SelectText> selects,
                     bool is_ordered);

  SqlScript script;

 private:
  TableSql describe(const Table& table, const Schema& schema);
  [[nodiscard]] std::string ordering(const std::string& source) const;

  const Question& question_;
  SqlDialect dialect_;
  IdVector<RelationId, TableSql> tables_;
  /// Quoted, and distinct, as a view needs them.
  std::vector<std::string> result_names_;
};

}  // namespace certus
