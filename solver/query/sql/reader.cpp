// The members of `Reader` for selects and their clauses.

#include "solver/query/sql/reader.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "solver/files/utf8.hpp"

namespace certus::sql {
namespace {

constexpr std::string_view absence_advice = "a query can ask only for rows that are present";

/// The name that PostgreSQL gives an output; empty for a column. A weak one gives way to a cast's.
std::string default_name(const PgNode& node, bool& is_weak) {
  switch (node.node_case) {
    case PG_QUERY__NODE__NODE_COLUMN_REF: {
      const auto names = names_in({node.column_ref->fields, node.column_ref->n_fields});
      return names.empty() ? "" : names.back();
    }
    case PG_QUERY__NODE__NODE_FUNC_CALL:
      return names_in({node.func_call->funcname, node.func_call->n_funcname}).back();
    case PG_QUERY__NODE__NODE_COLLATE_CLAUSE:
      return default_name(*node.collate_clause->arg, is_weak);
    case PG_QUERY__NODE__NODE_COALESCE_EXPR: return "coalesce";
    case PG_QUERY__NODE__NODE_MIN_MAX_EXPR:
      return node.min_max_expr->op == PG_QUERY__MIN_MAX_OP__IS_LEAST ? "least" : "greatest";
    case PG_QUERY__NODE__NODE_TYPE_CAST: {
      const PgQuery__TypeName& type = *node.type_cast->type_name;
      std::string inner = default_name(*node.type_cast->arg, is_weak);
      return is_weak ? names_in({type.names, type.n_names}).back() : inner;
    }
    case PG_QUERY__NODE__NODE_CASE_EXPR: {
      const PgNode* fallback = node.case_expr->defresult;
      is_weak = fallback == nullptr;
      std::string inner = is_weak ? "" : default_name(*fallback, is_weak);
      return is_weak ? "case" : inner;
    }
    default:
      is_weak = node.node_case != PG_QUERY__NODE__NODE_A_EXPR ||
                node.a_expr->kind != PG_QUERY__A__EXPR__KIND__AEXPR_NULLIF;
      return is_weak ? "?column?" : "nullif";
  }
}

void apply_alias(const PgQuery__Alias* alias, FromItem& item) {
  if (alias == nullptr) return;
  item.alias = alias->aliasname;
  item.column_names = names_in({alias->colnames, alias->n_colnames});
}

}  // namespace

ParsedQuery parse(std::string_view text) { return Reader(text).read(); }

ParsedQuery Reader::read() && {
  const auto statements = tree_.statements();
  if (statements.empty()) tree_.fail(0, "the query is empty");
  if (statements.size() > 1) {
    tree_.fail(position_at(statements[1]->stmt_location), "a query is one statement");
  }
  const PgNode& statement = *statements.front()->stmt;
  if (statement.node_case != PG_QUERY__NODE__NODE_SELECT_STMT) {
    tree_.fail(0, "a query must be a SELECT; for CREATE TABLE there is --schema");
  }
  query_.select = read_select(*statement.select_stmt, true);
  return std::move(query_);
}

void Reader::refuse(std::size_t position, std::string_view what, std::string_view advice) const {
  tree_.fail(position, fmt::format("{} is not supported{}{}", printable(what),
                                   advice.empty() ? "" : "; ", advice));
}

void Reader::refuse_clauses(const PgQuery__SelectStmt& statement, bool is_outermost) const {
  const auto refuse_if = [&](bool is_present, PgQuery__Token keyword, std::string_view what,
                             std::string_view advice = {}) {
    if (is_present) refuse(tree_.position_of(keyword), what, advice);
  };
  refuse_if(statement.op == PG_QUERY__SET_OPERATION__SETOP_EXCEPT, PG_QUERY__TOKEN__EXCEPT,
            "EXCEPT", absence_advice);
  refuse_if(statement.into_clause != nullptr, PG_QUERY__TOKEN__INTO, "SELECT INTO", "use --output");
  refuse_if(statement.having_clause != nullptr, PG_QUERY__TOKEN__HAVING, "HAVING");
  refuse_if(statement.n_window_clause > 0, PG_QUERY__TOKEN__WINDOW, "WINDOW");
  refuse_if(statement.n_values_lists > 0, PG_QUERY__TOKEN__VALUES, "VALUES",
            "use IN (...) or a table");
  refuse_if(statement.n_locking_clause > 0, PG_QUERY__TOKEN__FOR, "locking with FOR");
  refuse_if(statement.limit_option == PG_QUERY__LIMIT_OPTION__LIMIT_OPTION_WITH_TIES,
            PG_QUERY__TOKEN__TIES, "WITH TIES");
  if (statement.n_distinct_clause > 0 &&
      statement.distinct_clause[0]->node_case != PG_QUERY__NODE__NODE__NOT_SET) {
    refuse(tree_.position_of(PG_QUERY__TOKEN__DISTINCT, PG_QUERY__TOKEN__ON), "DISTINCT ON");
  }
  if (is_outermost) return;
  const bool has_fetch = tree_.position_of(PG_QUERY__TOKEN__LIMIT) == 0;
  refuse_if(statement.limit_count != nullptr,
            has_fetch ? PG_QUERY__TOKEN__FETCH : PG_QUERY__TOKEN__LIMIT, "LIMIT in a subquery");
  refuse_if(statement.limit_offset != nullptr, PG_QUERY__TOKEN__OFFSET, "OFFSET in a subquery");
}

Select Reader::read_select(const PgQuery__SelectStmt& statement, bool is_outermost) {
  refuse_clauses(statement, is_outermost);
  Select select;
  const std::size_t outer_tables = common_tables_.size();
  if (statement.with_clause != nullptr) read_with(*statement.with_clause, select);
  if (statement.op != PG_QUERY__SET_OPERATION__SETOP_NONE) {
    select.kind = statement.op == PG_QUERY__SET_OPERATION__SETOP_UNION
                      ? Select::Kind::union_of_arms
                      : Select::Kind::intersection_of_arms;
    select.is_distinct = statement.all == 0;
    select.arms.push_back(read_select(*statement.larg));
    select.arms.push_back(read_select(*statement.rarg));
    select.position = select.arms.back().position;
  } else {
    select.is_distinct = statement.n_distinct_clause > 0;
    select.position = statement.n_target_list > 0
                          ? position_at(statement.target_list[0]->res_target->location)
                          : position_;
    for (const PgNode* target : PgNodes(statement.target_list, statement.n_target_list)) {
      select.targets.push_back(read_target(*target->res_target));
    }
    for (const PgNode* item : PgNodes(statement.from_clause, statement.n_from_clause)) {
      select.from.push_back(read_from(*item));
    }
    if (statement.where_clause != nullptr) select.where = read_node(*statement.where_clause);
    select.groups = read_nodes({statement.group_clause, statement.n_group_clause});
  }
  for (const PgNode* node : PgNodes(statement.sort_clause, statement.n_sort_clause)) {
    const PgQuery__SortBy& sort = *node->sort_by;
    if (sort.n_use_op > 0) refuse(position_at(sort.location), "ORDER BY with USING");
    const bool descending = sort.sortby_dir == PG_QUERY__SORT_BY_DIR__SORTBY_DESC;
    const bool is_default = sort.sortby_nulls == PG_QUERY__SORT_BY_NULLS__SORTBY_NULLS_DEFAULT;
    select.order.push_back(
        {read_node(*sort.node), descending,
         is_default ? descending
                    : sort.sortby_nulls == PG_QUERY__SORT_BY_NULLS__SORTBY_NULLS_FIRST});
  }
  if (statement.limit_count != nullptr) select.limit = read_node(*statement.limit_count);
  if (statement.limit_offset != nullptr) select.offset = read_node(*statement.limit_offset);
  common_tables_.resize(outer_tables);
  return select;
}

std::shared_ptr<const Select> Reader::read_subquery(const PgNode& node) {
  if (node.node_case != PG_QUERY__NODE__NODE_SELECT_STMT) refuse(position_, "changing data");
  return std::make_shared<const Select>(read_select(*node.select_stmt));
}

void Reader::read_with(const PgQuery__WithClause& clause, Select& select) {
  if (clause.recursive != 0) refuse(position_at(clause.location), "WITH RECURSIVE");
  for (const PgNode* node : PgNodes(clause.ctes, clause.n_ctes)) {
    const PgQuery__CommonTableExpr& written = *node->common_table_expr;
    position_ = position_at(written.location);
    for (const auto& earlier : select.with) {
      if (earlier->name == written.ctename) tree_.fail(position_, "two CTEs have this name");
    }
    if (written.search_clause != nullptr || written.cycle_clause != nullptr)
      refuse(position_, "WITH RECURSIVE");
    select.with.push_back(std::make_unique<const CommonTable>(
        CommonTable{written.ctename, names_in({written.aliascolnames, written.n_aliascolnames}),
                    read_subquery(*written.ctequery)}));
    common_tables_.push_back(select.with.back().get());
  }
}

Target Reader::read_target(const PgQuery__ResTarget& target) {
  position_ = position_at(target.location);
  Target read{read_node(*target.val), target.name};
  bool is_weak = false;
  if (read.name.empty() && read.value.kind != Node::Kind::column)
    read.name = default_name(*target.val, is_weak);
  return read;
}

FromItem Reader::read_from(const PgNode& node) {
  switch (node.node_case) {
    case PG_QUERY__NODE__NODE_RANGE_VAR: return read_table(*node.range_var);
    case PG_QUERY__NODE__NODE_JOIN_EXPR: return read_join(*node.join_expr);
    case PG_QUERY__NODE__NODE_RANGE_SUBSELECT: {
      const PgQuery__RangeSubselect& derived = *node.range_subselect;
      FromItem item{.subquery = read_subquery(*derived.subquery),
                    .is_lateral = derived.lateral != 0};
      item.position = item.subquery->position;
      apply_alias(derived.alias, item);
      return item;
    }
    case PG_QUERY__NODE__NODE_RANGE_TABLE_SAMPLE:
      refuse(tree_.position_of(PG_QUERY__TOKEN__TABLESAMPLE), "TABLESAMPLE");
    default: refuse(tree_.position_of(PG_QUERY__TOKEN__FROM), "a function in FROM");
  }
}

FromItem Reader::read_table(const PgQuery__RangeVar& table) {
  position_ = position_at(table.location);
  FromItem item{.position = position_, .alias = table.relname};
  apply_alias(table.alias, item);
  for (const CommonTable* common : common_tables_) {
    if (*table.schemaname == '\0' && common->name == table.relname) item.common_table = common;
  }
  if (item.common_table != nullptr) return item;
  item.table = qualified_name(table);
  if (std::ranges::count(query_.table_names, item.table) > 0) return item;
  if (query_.table_names.size() == max_atoms) {
    tree_.fail(position_, fmt::format("a query may name at most {} tables", max_atoms));
  }
  query_.table_names.push_back(item.table);
  return item;
}

FromItem Reader::read_join(const PgQuery__JoinExpr& join) {
  if (join.jointype != PG_QUERY__JOIN_TYPE__JOIN_INNER) {
    const auto [side, name] = join.jointype == PG_QUERY__JOIN_TYPE__JOIN_LEFT
                                  ? std::pair(PG_QUERY__TOKEN__LEFT, "LEFT")
                              : join.jointype == PG_QUERY__JOIN_TYPE__JOIN_RIGHT
                                  ? std::pair(PG_QUERY__TOKEN__RIGHT, "RIGHT")
                                  : std::pair(PG_QUERY__TOKEN__FULL, "FULL");
    refuse(std::max(tree_.position_of(side, PG_QUERY__TOKEN__JOIN),
                    tree_.position_of(side, PG_QUERY__TOKEN__OUTER_P)),
           fmt::format("{} JOIN, an outer join,", name), absence_advice);
  }
  FromItem item{.using_columns = names_in({join.using_clause, join.n_using_clause}),
                .is_natural = join.is_natural != 0};
  item.sides.push_back(read_from(*join.larg));
  item.sides.push_back(read_from(*join.rarg));
  item.position = item.sides.back().position;
  if (join.join_using_alias != nullptr) refuse(item.position, "an alias after USING");
  if (join.quals != nullptr) item.condition = read_node(*join.quals);
  apply_alias(join.alias, item);
  return item;
}

}  // namespace certus::sql
