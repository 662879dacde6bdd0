// The members of `Reader` for expressions.

#include <algorithm>
#include <array>

#include "solver/files/utf8.hpp"
#include "solver/query/expressions/calendar.hpp"
#include "solver/query/expressions/expression_text.hpp"
#include "solver/query/sql/reader.hpp"

namespace certus::sql {
namespace {

template <class... Nodes>
std::vector<Node> node_list(Nodes... nodes) {
  std::vector<Node> list;
  (list.push_back(std::move(nodes)), ...);
  return list;
}

Node operation(Operator op, std::vector<Node> operands, std::size_t position) {
  return {Node::Kind::operation, position, op, std::move(operands)};
}

Node negated_if(bool is_negated, Node node) {
  const std::size_t position = node.position;
  return is_negated ? operation(Operator::logical_not, node_list(std::move(node)), position)
                    : std::move(node);
}

Node truth_constant(bool truth, std::size_t position) {
  return {.position = position, .type = {TypeKind::boolean}, .value = truth};
}

Node function_call(std::string name, std::vector<Node> arguments, std::size_t position) {
  return {.kind = Node::Kind::call,
          .position = position,
          .operands = std::move(arguments),
          .text = std::move(name)};
}

/// Of a comparison, LIKE or arithmetic.
std::optional<Operator> operator_of_symbol(std::string_view symbol) {
  using enum Operator;
  if (symbol == "~~") return like;
  if (symbol == "~~*") return ilike;
  for (const Operator op : {equal, not_equal, less, less_equal, greater, greater_equal, add,
                            subtract, multiply, divide, modulo}) {
    if (operator_symbol(op) == symbol) return op;
  }
  return std::nullopt;
}

/// x op ALL (...) is NOT (x opposite ANY (...)). None if the symbol has no such opposite.
std::optional<Operator> quantified_operator(const std::string& symbol, bool is_all) {
  using Opposites = std::pair<std::string_view, std::string_view>;
  for (const auto& [one, other] :
       {Opposites("=", "<>"), {"<", ">="}, {">", "<="}, {"~~", "!~~"}, {"~~*", "!~~*"}}) {
    if (symbol == one || symbol == other)
      return operator_of_symbol((symbol == one) != is_all ? one : other);
  }
  return std::nullopt;
}

/// The unit that follows a literal, as in INTERVAL '3' MONTH, from PostgreSQL's mask of fields.
std::string_view interval_unit(int mask) {
  for (const auto& [bit, unit] : {std::pair(1, "month"),
                                  {2, "year"},
                                  {3, "day"},
                                  {10, "hour"},
                                  {11, "minute"},
                                  {12, "second"}}) {
    if (mask == 1 << bit) return unit;
  }
  return {};
}

}  // namespace

std::vector<Node> Reader::read_nodes(PgNodes nodes) {
  std::vector<Node> read;
  read.reserve(nodes.size());
  for (const PgNode* node : nodes) read.push_back(read_node(*node));
  return read;
}

Node Reader::read_node(const PgNode& node) {
  const auto listing = [&](Operator op, const auto& list) {
    return operation(op, read_nodes({list.args, list.n_args}), position_at(list.location));
  };
  switch (node.node_case) {
    case PG_QUERY__NODE__NODE_COLUMN_REF: return read_column(*node.column_ref);
    case PG_QUERY__NODE__NODE_A_CONST: return read_constant(*node.a_const);
    case PG_QUERY__NODE__NODE_A_EXPR: return read_operator(*node.a_expr);
    case PG_QUERY__NODE__NODE_SUB_LINK: return read_sublink(*node.sub_link);
    case PG_QUERY__NODE__NODE_FUNC_CALL: return read_call(*node.func_call);
    case PG_QUERY__NODE__NODE_TYPE_CAST: return read_cast(*node.type_cast);
    case PG_QUERY__NODE__NODE_CASE_EXPR: return read_case(*node.case_expr);
    case PG_QUERY__NODE__NODE_COALESCE_EXPR:
      return listing(Operator::coalesce, *node.coalesce_expr);
    case PG_QUERY__NODE__NODE_MIN_MAX_EXPR:
      return listing(node.min_max_expr->op == PG_QUERY__MIN_MAX_OP__IS_LEAST ? Operator::least
                                                                             : Operator::greatest,
                     *node.min_max_expr);
    case PG_QUERY__NODE__NODE_BOOL_EXPR: {
      const PgQuery__BoolExprType op = node.bool_expr->boolop;
      return listing(op == PG_QUERY__BOOL_EXPR_TYPE__AND_EXPR  ? Operator::logical_and
                     : op == PG_QUERY__BOOL_EXPR_TYPE__OR_EXPR ? Operator::logical_or
                                                               : Operator::logical_not,
                     *node.bool_expr);
    }
    case PG_QUERY__NODE__NODE_ROW_EXPR: {
      Node row = listing(Operator::constant, *node.row_expr);
      row.kind = Node::Kind::row;
      return row;
    }
    case PG_QUERY__NODE__NODE_NULL_TEST: {
      const PgQuery__NullTest& test = *node.null_test;
      return negated_if(test.nulltesttype == PG_QUERY__NULL_TEST_TYPE__IS_NOT_NULL,
                        operation(Operator::is_null, node_list(read_node(*test.arg)),
                                  position_at(test.location)));
    }
    case PG_QUERY__NODE__NODE_BOOLEAN_TEST: {
      // In pairs, of which the second is negated: TRUE, FALSE, UNKNOWN.
      const int form = node.boolean_test->booltesttype - PG_QUERY__BOOL_TEST_TYPE__IS_TRUE;
      Node truth = truth_constant(form < 2, position_at(node.boolean_test->location));
      if (form >= 4) truth.value = {};
      return operation(form % 2 == 0 ? Operator::not_distinct : Operator::distinct,
                       node_list(read_node(*node.boolean_test->arg), truth), truth.position);
    }
    case PG_QUERY__NODE__NODE_COLLATE_CLAUSE: {
      const PgQuery__CollateClause& clause = *node.collate_clause;
      const std::string name = names_in({clause.collname, clause.n_collname}).back();
      if (name != "C" && name != "POSIX")
        refuse(position_at(clause.location), "a collation other than \"C\"");
      return read_node(*clause.arg);
    }
    case PG_QUERY__NODE__NODE_SQLVALUE_FUNCTION:
      if (node.sqlvalue_function->op == PG_QUERY__SQLVALUE_FUNCTION_OP__SVFOP_USER) {
        refuse(position_at(node.sqlvalue_function->location), "the function USER",
               "for a column, write \"user\"");
      }
      refuse(position_at(node.sqlvalue_function->location), "CURRENT_DATE or the like",
             "an answer must not depend on the day, so write the value");
    case PG_QUERY__NODE__NODE_GROUPING_SET:
      refuse(position_at(node.grouping_set->location), "ROLLUP, CUBE or GROUPING SETS");
    case PG_QUERY__NODE__NODE_PARAM_REF:
      refuse(position_at(node.param_ref->location), "a parameter");
    case PG_QUERY__NODE__NODE_A_ARRAY_EXPR:
      refuse(position_at(node.a_array_expr->location), "an array");
    case PG_QUERY__NODE__NODE_A_INDIRECTION: refuse(position_, "a subscript or field of a value");
    default: refuse(position_, "this kind of expression");
  }
}

Node Reader::read_column(const PgQuery__ColumnRef& column) const {
  Node node{.position = position_at(column.location),
            .path = names_in({column.fields, column.n_fields})};
  const bool is_star = node.path.size() < column.n_fields;
  node.kind = is_star ? Node::Kind::star : Node::Kind::column;
  // A schema before the table's name tells nothing more.
  while (node.path.size() > (is_star ? 1 : 2)) node.path.erase(node.path.begin());
  return node;
}

Node Reader::read_constant(const PgQuery__AConst& constant) const {
  const std::size_t position = constant.location < 0 ? position_ : position_at(constant.location);
  const auto spelled = [&](Node::Kind kind, std::string text) {
    return Node{.kind = kind, .position = position, .text = std::move(text)};
  };
  switch (constant.val_case) {
    case PG_QUERY__A__CONST__VAL_IVAL:
      return spelled(Node::Kind::number, std::to_string(constant.ival->ival));
    case PG_QUERY__A__CONST__VAL_FVAL: return spelled(Node::Kind::number, constant.fval->fval);
    case PG_QUERY__A__CONST__VAL_SVAL: return spelled(Node::Kind::literal, constant.sval->sval);
    case PG_QUERY__A__CONST__VAL_BOOLVAL:
      return truth_constant(constant.boolval->boolval != 0, position);
    case PG_QUERY__A__CONST__VAL_BSVAL: refuse(position, "a bit string");
    default: return {.position = position};
  }
}

Node Reader::read_symbol(const std::string& symbol, std::vector<Node> operands,
                         std::size_t position) const {
  if (operands.size() == 1) {
    if (symbol == "-") return operation(Operator::negate, std::move(operands), position);
    if (symbol == "+") return std::move(operands.front());
  } else if (symbol == "||" || symbol == "^") {
    return function_call(symbol == "^" ? "power" : symbol, std::move(operands), position);
  } else if (const auto op = operator_of_symbol(symbol.substr(symbol.starts_with("!~~") ? 1 : 0))) {
    return negated_if(symbol.starts_with('!'), operation(*op, std::move(operands), position));
  }
  if (symbol.find('~') != std::string::npos)
    refuse(position, "matching a regular expression", "use LIKE");
  refuse(position, "the operator " + symbol, symbol == "==" ? "write =" : "");
}

Node Reader::read_operator(const PgQuery__AExpr& expression) {
  const std::size_t position = position_ = position_at(expression.location);
  const std::string symbol = names_in({expression.name, expression.n_name}).back();
  const auto kind = expression.kind;
  if (kind == PG_QUERY__A__EXPR__KIND__AEXPR_SIMILAR) refuse(position, "SIMILAR TO", "use LIKE");
  if (kind == PG_QUERY__A__EXPR__KIND__AEXPR_OP_ANY ||
      kind == PG_QUERY__A__EXPR__KIND__AEXPR_OP_ALL) {
    return read_quantified(expression, symbol);
  }
  std::vector<Node> operands;
  if (expression.lexpr != nullptr) operands.push_back(read_node(*expression.lexpr));
  const PgNode& right = *expression.rexpr;
  const bool is_list = right.node_case == PG_QUERY__NODE__NODE_LIST;
  for (const PgNode* item :
       is_list ? PgNodes(right.list->items, right.list->n_items) : PgNodes(&expression.rexpr, 1)) {
    operands.push_back(read_node(*item));
  }
  switch (kind) {
    case PG_QUERY__A__EXPR__KIND__AEXPR_DISTINCT:
      return operation(Operator::distinct, std::move(operands), position);
    case PG_QUERY__A__EXPR__KIND__AEXPR_NOT_DISTINCT:
      return operation(Operator::not_distinct, std::move(operands), position);
    case PG_QUERY__A__EXPR__KIND__AEXPR_NULLIF:
      return operation(Operator::nullif, std::move(operands), position);
    case PG_QUERY__A__EXPR__KIND__AEXPR_IN:
      return negated_if(symbol == "<>",
                        {Node::Kind::in_list, position, Operator::equal, std::move(operands)});
    default:
      if (!is_list) return read_symbol(symbol, std::move(operands), position);
      return negated_if(symbol.starts_with("NOT"),
                        {Node::Kind::between, position, {}, std::move(operands), symbol});
  }
}

Node Reader::read_quantified(const PgQuery__AExpr& expression, const std::string& symbol) {
  const std::size_t position = position_at(expression.location);
  const bool is_all = expression.kind == PG_QUERY__A__EXPR__KIND__AEXPR_OP_ALL;
  const auto op = quantified_operator(symbol, is_all);
  if (!op || expression.rexpr->node_case != PG_QUERY__NODE__NODE_A_ARRAY_EXPR) {
    refuse(position, "this use of ANY or ALL", "use IN");
  }
  const PgQuery__AArrayExpr& array = *expression.rexpr->a_array_expr;
  std::vector<Node> operands = read_nodes({array.elements, array.n_elements});
  operands.insert(operands.begin(), read_node(*expression.lexpr));
  const Node::Kind kind = op == Operator::equal ? Node::Kind::in_list : Node::Kind::any_of;
  return negated_if(is_all, {kind, position, *op, std::move(operands)});
}

Node Reader::read_sublink(const PgQuery__SubLink& link) {
  Node node{.kind = Node::Kind::exists, .position = position_ = position_at(link.location)};
  const bool is_all = link.sub_link_type == PG_QUERY__SUB_LINK_TYPE__ALL_SUBLINK;
  if (is_all || link.sub_link_type == PG_QUERY__SUB_LINK_TYPE__ANY_SUBLINK) {
    const std::string symbol =
        link.n_oper_name == 0 ? "=" : names_in({link.oper_name, link.n_oper_name}).back();
    const auto op = quantified_operator(symbol, is_all);
    if (!op) refuse(node.position, "this use of ANY or ALL");
    node.kind = Node::Kind::any_row;
    node.op = *op;
    node.text = is_all                  ? "ALL (SELECT ...)"
                : link.n_oper_name == 0 ? "NOT IN (SELECT ...)"
                                        : "NOT with ANY (SELECT ...)";
    node.operands.push_back(read_node(*link.testexpr));
  } else if (link.sub_link_type == PG_QUERY__SUB_LINK_TYPE__EXISTS_SUBLINK) {
    node.text = "NOT EXISTS";
  } else {
    refuse(node.position, "a scalar subquery", "use a join, EXISTS or IN");
  }
  node.subquery = read_subquery(*link.subselect);
  return negated_if(is_all, std::move(node));
}

Node Reader::read_call(const PgQuery__FuncCall& call) {
  const std::size_t position = position_ =
      call.location < 0 ? position_ : position_at(call.location);
  const std::vector<std::string> path = names_in({call.funcname, call.n_funcname});
  const std::string& name = path.back();
  if (call.over != nullptr) refuse(position, "a window function (OVER)");
  if (path.size() > 1 && path.front() != "pg_catalog")
    refuse(position, "a function of the schema " + path.front());
  if (name == "avg") refuse(position, "AVG", "ask for SUM and COUNT");
  if (call.n_agg_order > 0 || call.func_variadic != 0) refuse(position, "this form of " + name);
  Node node = function_call(name, read_nodes({call.args, call.n_args}), position);
  const bool is_distinct = call.agg_distinct != 0;
  if (name == "count") {
    node.aggregate = call.agg_star != 0 ? AggregateFunction::count_rows
                     : is_distinct      ? AggregateFunction::count_distinct
                                        : AggregateFunction::count;
  } else if (name == "sum") {
    node.aggregate = is_distinct ? AggregateFunction::sum_distinct : AggregateFunction::sum;
  } else if (name == "min" || name == "max") {
    node.aggregate = name == "min" ? AggregateFunction::min : AggregateFunction::max;
  } else {
    if (is_distinct || call.agg_star != 0 || call.agg_filter != nullptr)
      refuse(position, "the aggregate " + name);
    if (name != "date" || node.operands.size() != 1) return node;
    return {.kind = Node::Kind::cast,
            .position = position,
            .operands = std::move(node.operands),
            .type = {TypeKind::date}};
  }
  node.kind = Node::Kind::aggregate;
  if (node.operands.size() != (node.aggregate == AggregateFunction::count_rows ? 0 : 1)) {
    tree_.fail(position, name + " takes 1 argument");
  }
  if (call.agg_filter != nullptr) {
    if (node.operands.empty()) {
      node.aggregate = AggregateFunction::count;
      node.operands.push_back(truth_constant(true, position));
    }
    node.operands[0] = operation(Operator::case_when,
                                 node_list(read_node(*call.agg_filter), std::move(node.operands[0]),
                                           Node{.position = position}),
                                 position);
  }
  return node;
}

Node Reader::read_cast(const PgQuery__TypeCast& cast) {
  const PgQuery__TypeName& written = *cast.type_name;
  const std::size_t position = written.location < 0 ? position_ : position_at(written.location);
  const std::string name = names_in({written.names, written.n_names}).back();
  const auto type = named_type(written);
  if (!type)
    refuse(position, written.n_array_bounds > 0 ? "an array" : "this form of the type " + name);
  Node operand = read_node(*cast.arg);
  const std::vector<int> modifiers = type_modifiers(written).value();
  if (type->kind == TypeKind::interval && !modifiers.empty()) {
    const bool is_whole = operand.kind == Node::Kind::literal &&
                          operand.text.find_first_not_of("-0123456789") == std::string::npos;
    const auto interval = parse_interval(operand.text, interval_unit(modifiers.front()));
    if (!is_whole || !interval)
      refuse(position, "this form of interval", "write it as INTERVAL '1 year 2 months'");
    return {.position = position, .type = *type, .value = *interval};
  }
  if (type->kind == TypeKind::timestamp && !modifiers.empty())
    refuse(position, "rounding a timestamp by a cast", "use date_trunc");
  const std::string warning = "a cast to a floating-point type gives an exact decimal here";
  if (name.starts_with("float") && std::ranges::count(query_.warnings, warning) == 0)
    query_.warnings.push_back(warning);
  Node node{.kind = Node::Kind::cast,
            .position = position,
            .operands = node_list(std::move(operand)),
            .type = *type};
  if (name != "varchar" || modifiers.empty()) return node;
  Node length{
      .kind = Node::Kind::number, .position = position, .text = std::to_string(modifiers.front())};
  return function_call("left", node_list(std::move(node), std::move(length)), position);
}

Node Reader::read_case(const PgQuery__CaseExpr& expression) {
  Node node = operation(Operator::case_when, {}, position_at(expression.location));
  if (expression.arg != nullptr) {
    node.kind = Node::Kind::simple_case;
    node.operands.push_back(read_node(*expression.arg));
  }
  for (const PgNode* when : PgNodes(expression.args, expression.n_args)) {
    node.operands.push_back(read_node(*when->case_when->expr));
    node.operands.push_back(read_node(*when->case_when->result));
  }
  node.operands.push_back(expression.defresult != nullptr ? read_node(*expression.defresult)
                                                          : Node{.position = node.position});
  return node;
}

}  // namespace certus::sql
