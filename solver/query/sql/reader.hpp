#pragma once

#include "solver/query/sql/parse_tree.hpp"
#include "solver/query/sql/syntax.hpp"

namespace certus::sql {

/// Turns PostgreSQL's tree into that of syntax.hpp, and refuses by name what has no place there.
class Reader {
 public:
  explicit Reader(std::string_view text) : tree_(text) {}

  ParsedQuery read() &&;

 private:
  [[noreturn]] void refuse(std::size_t position, std::string_view what,
                           std::string_view advice = {}) const;

  Select read_select(const PgQuery__SelectStmt& statement, bool is_outermost = false);
  std::shared_ptr<const Select> read_subquery(const PgNode& node);
  void refuse_clauses(const PgQuery__SelectStmt& statement, bool is_outermost) const;
  void read_with(const PgQuery__WithClause& clause, Select& select);
  Target read_target(const PgQuery__ResTarget& target);
  FromItem read_from(const PgNode& node);
  FromItem read_table(const PgQuery__RangeVar& table);
  FromItem read_join(const PgQuery__JoinExpr& join);

  Node read_node(const PgNode& node);
  std::vector<Node> read_nodes(PgNodes nodes);
  Node read_column(const PgQuery__ColumnRef& column) const;
  Node read_constant(const PgQuery__AConst& constant) const;
  Node read_operator(const PgQuery__AExpr& expression);
  Node read_symbol(const std::string& symbol, std::vector<Node> operands,
                   std::size_t position) const;
  Node read_quantified(const PgQuery__AExpr& expression, const std::string& symbol);
  Node read_sublink(const PgQuery__SubLink& link);
  Node read_call(const PgQuery__FuncCall& call);
  Node read_cast(const PgQuery__TypeCast& cast);
  Node read_case(const PgQuery__CaseExpr& expression);

  ParseTree tree_;
  ParsedQuery query_;
  /// The CTEs in sight, the innermost last.
  std::vector<const CommonTable*> common_tables_;
  /// The last known position, for nodes that have none.
  std::size_t position_ = 0;
};

}  // namespace certus::sql
