#include "solver/query/sql/scope.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "solver/files/utf8.hpp"
#include "solver/query/schema/names.hpp"

namespace certus::sql {
namespace {

/// PostgreSQL's parser cuts a name to 63 bytes, or a little less to end on a character.
constexpr std::size_t shortest_cut_name = 60;

/// The columns that have this name, among those that `is_candidate`.
template <class Test>
std::vector<const NamedValue*> columns_named(const Scope& scope, const std::string& name,
                                             const Test& is_candidate) {
  std::vector<const NamedValue*> candidates;
  std::vector<std::string> names;
  for (const NamedValue& column : scope.columns) {
    if (!is_candidate(column)) continue;
    candidates.push_back(&column);
    names.push_back(column.name);
  }
  std::vector<std::size_t> places = matching_names(names, name);
  if (places.empty() && name.size() >= shortest_cut_name) {
    for (std::string& long_name : names) long_name.resize(std::min(long_name.size(), name.size()));
    places = matching_names(names, name);
  }
  std::vector<const NamedValue*> found;
  found.reserve(places.size());
  for (const std::size_t place : places) found.push_back(candidates[place]);
  return found;
}

std::string ambiguity_cause(std::span<const NamedValue* const> columns) {
  return printable(fmt::format("this name is ambiguous: it could be {}.{} or {}.{}",
                               columns[0]->table, columns[0]->name, columns[1]->table,
                               columns[1]->name));
}

}  // namespace

Typed ExpressionBinder::use(const Typed& value, std::size_t position) {
  Typed used = typing_.copy(value);
  used.position = position;
  Expression& column = used.expression;
  if (column.op != Operator::column) return used;
  Table& table = builder_.table_of(column.alias);
  if (table.columns[column.index].type.kind == TypeKind::unknown) {
    table.columns[column.index].type = builder_.catalogue.column_type(table, column.index);
  }
  column.type = table.columns[column.index].type;
  return used;
}

NamedValue ExpressionBinder::open_column(AliasId alias, const std::string& name,
                                         std::size_t position) {
  Table& table = builder_.table_of(alias);
  typing_.charge(table.columns.size() / 16, position);
  const std::size_t index = find_name(column_names(table), name).value_or(table.columns.size());
  if (index == table.columns.size()) table.columns.push_back({name});
  return {table.columns[index].name, builder_.column(alias, index, position)};
}

std::optional<NamedValue> ExpressionBinder::find_column(const Scope& scope, const std::string& name,
                                                        std::size_t position) {
  const auto found =
      columns_named(scope, name, [](const NamedValue& column) { return !column.is_merged; });
  if (found.size() > 1) typing_.fail(position, ambiguity_cause(found));
  if (!found.empty()) return *found.front();
  if (scope.open_tables.empty()) return std::nullopt;
  std::vector<AliasId> owners;
  for (const auto& [table, alias] : scope.open_tables) {
    if (find_name(column_names(builder_.table_of(alias)), name)) owners.push_back(alias);
  }
  bool has_rivals = scope.open_tables.size() > 1;
  for (const Scope* outer = scope.outer; outer != nullptr; outer = outer->outer) {
    has_rivals = has_rivals || !outer->tables.empty();
  }
  if (owners.size() != 1 && has_rivals) {
    typing_.fail(position,
                 fmt::format("which table has {}? Write its table before it, or give --schema",
                             printable(name)));
  }
  return open_column(owners.empty() ? scope.open_tables.front().second : owners.front(), name,
                     position);
}

std::pair<const Scope*, std::string> ExpressionBinder::find_table(const Node& node,
                                                                  const Scope& scope) const {
  std::vector<std::string> names;
  for (const Scope* level = &scope; level != nullptr; level = level->outer) {
    if (const auto found = find_name(level->tables, node.path.front()))
      return {level, level->tables[*found]};
    names.insert(names.end(), level->tables.begin(), level->tables.end());
  }
  typing_.fail(node.position,
               fmt::format("no table here is called {}{}", printable(node.path.front()),
                           suggest_name(names, node.path.front())));
}

NamedValue ExpressionBinder::column(const Node& node, const Scope& scope) {
  const std::string& name = node.path.back();
  std::vector<std::string> names;
  if (node.path.size() == 1) {
    for (const Scope* level = &scope; level != nullptr; level = level->outer) {
      if (auto found = find_column(*level, name, node.position)) return std::move(*found);
      for (const NamedValue& other : level->columns) names.push_back(other.name);
    }
    std::string advice = suggest_name(names, name);
    if (typing_.text()[node.position] == '"') advice.insert(0, " (a text stands in single quotes)");
    typing_.fail(node.position, fmt::format("there is no column {}{}", printable(name), advice));
  }
  const auto owner = find_table(node, scope);
  for (const auto& [table, alias] : owner.first->open_tables) {
    if (table == owner.second) return open_column(alias, name, node.position);
  }
  const auto is_of_table = [&](const NamedValue& other) { return other.table == owner.second; };
  const auto found = columns_named(*owner.first, name, is_of_table);
  if (found.size() > 1) typing_.fail(node.position, ambiguity_cause(found));
  if (!found.empty()) return *found.front();
  for (const NamedValue& other : owner.first->columns) {
    if (is_of_table(other)) names.push_back(other.name);
  }
  typing_.fail(node.position, fmt::format("{} has no column {}{}", printable(owner.second),
                                          printable(name), suggest_name(names, name)));
}

std::vector<NamedValue> ExpressionBinder::expand_star(const Node& star, const Scope& scope) {
  const bool takes_all = star.path.empty();
  const auto [level, table] =
      takes_all ? std::pair(&scope, std::string()) : find_table(star, scope);
  if (level->tables.empty()) typing_.fail(star.position, "* needs a table in FROM");
  for (const auto& open : level->open_tables) {
    if (!takes_all && open.first != table) continue;
    typing_.fail(star.position,
                 fmt::format("* needs the columns of {}; name them, or give --schema",
                             printable(open.first)));
  }
  std::vector<NamedValue> columns;
  for (const NamedValue& column : level->columns) {
    if (takes_all ? column.is_merged : column.table != table) continue;
    columns.push_back({column.name, typing_.copy(column.value)});
    columns.back().value.position = star.position;
  }
  return columns;
}

Typed ExpressionBinder::bind(const Node& node, const Scope& scope) {
  typing_.charge(1, node.position);
  switch (node.kind) {
    case Node::Kind::column: return use(column(node, scope).value, node.position);
    case Node::Kind::number: return typing_.copy(typing_.number(node.text, node.position));
    case Node::Kind::literal: return typing_.copy(Typing::literal(node.text, node.position));
    case Node::Kind::constant: return Typing::constant(node.value, node.type, node.position);
    case Node::Kind::operation: return bind_operation(node, scope);
    case Node::Kind::call:
      return typing_.call(node.text, bind_all(node.operands, scope), node.position);
    case Node::Kind::cast:
      return typing_.cast(bind(node.operands[0], scope), node.type, node.position);
    case Node::Kind::in_list:
    case Node::Kind::any_of: return bind_alternatives(node, scope);
    case Node::Kind::between: return bind_between(node, scope);
    case Node::Kind::simple_case: return bind_simple_case(node, scope);
    case Node::Kind::star: typing_.fail(node.position, "* stands only in the list after SELECT");
    case Node::Kind::row: typing_.fail(node.position, "a row is supported only with =, <> and IN");
    case Node::Kind::aggregate:
      typing_.fail(
          node.position,
          "an aggregate is supported only as a whole column of the outermost SELECT: not in "
          "arithmetic on aggregates, a condition, a subquery or a UNION");
    default:
      typing_.fail(node.position,
                   "a subquery is supported only as a condition of WHERE or ON, under AND and OR");
  }
}

std::vector<Typed> ExpressionBinder::bind_all(std::span<const Node> nodes, const Scope& scope) {
  std::vector<Typed> operands;
  operands.reserve(nodes.size());
  for (const Node& node : nodes) operands.push_back(bind(node, scope));
  return operands;
}

std::vector<Typed> ExpressionBinder::bind_row(const Node& node, const Scope& scope) {
  return bind_all(node.kind == Node::Kind::row ? std::span(node.operands) : std::span(&node, 1),
                  scope);
}

Typed ExpressionBinder::compare_rows(Operator op, std::vector<Typed> left, std::vector<Typed> right,
                                     std::size_t position) {
  if (left.size() != right.size() || left.empty()) {
    typing_.fail(position,
                 fmt::format("the sides have {} and {} columns", left.size(), right.size()));
  }
  if (left.size() > 1 && op != Operator::equal && op != Operator::not_equal) {
    typing_.fail(position, "a row is supported only with =, <> and IN");
  }
  std::vector<Typed> tests;
  for (std::size_t i = 0; i < left.size(); ++i) {
    tests.push_back(typing_.compare(op, std::move(left[i]), std::move(right[i]), position));
  }
  return typing_.connective(op == Operator::equal ? Operator::logical_and : Operator::logical_or,
                            std::move(tests), position);
}

Typed ExpressionBinder::bind_operation(const Node& node, const Scope& scope) {
  const Operator op = node.op;
  if (op >= Operator::equal && op <= Operator::ilike && op != Operator::is_null) {
    std::vector<Typed> left = bind_row(node.operands[0], scope);
    return compare_rows(op, std::move(left), bind_row(node.operands[1], scope), node.position);
  }
  std::vector<Typed> operands = bind_all(node.operands, scope);
  if (op == Operator::logical_not) return typing_.negation(std::move(operands[0]));
  if (op == Operator::is_null) return typing_.null_test(std::move(operands[0]), node.position);
  if (op == Operator::negate) return typing_.negative(std::move(operands[0]), node.position);
  if (op <= Operator::logical_or) return typing_.connective(op, std::move(operands), node.position);
  if (op >= Operator::case_when) return typing_.choice(op, std::move(operands), node.position);
  return typing_.arithmetic(op, std::move(operands[0]), std::move(operands[1]), node.position);
}

Typed ExpressionBinder::bind_alternatives(const Node& node, const Scope& scope) {
  const Node& tested = node.operands.front();
  const auto list = std::span(node.operands).subspan(1);
  if (node.kind == Node::Kind::in_list && tested.kind != Node::Kind::row) {
    Typed value = bind(tested, scope);
    return typing_.in_list(value, bind_all(list, scope), node.position);
  }
  std::vector<Typed> tests;
  for (const Node& entry : list) {
    std::vector<Typed> left = bind_row(tested, scope);
    tests.push_back(compare_rows(node.op, std::move(left), bind_row(entry, scope), node.position));
  }
  return typing_.connective(Operator::logical_or, std::move(tests), node.position);
}

Typed ExpressionBinder::bind_between(const Node& node, const Scope& scope) {
  const std::vector<Typed> parts = bind_all(node.operands, scope);
  const auto bound = [&](Operator op, std::size_t side) {
    return typing_.compare(op, typing_.copy(parts[0]), typing_.copy(parts[side]), node.position);
  };
  std::vector<Typed> ranges;
  for (std::size_t low = 1; low <= (node.text.ends_with("SYMMETRIC") ? 2 : 1); ++low) {
    std::vector<Typed> bounds = operand_list(bound(Operator::greater_equal, low));
    bounds.push_back(bound(Operator::less_equal, 3 - low));
    ranges.push_back(typing_.connective(Operator::logical_and, std::move(bounds), node.position));
  }
  return typing_.connective(Operator::logical_or, std::move(ranges), node.position);
}

Typed ExpressionBinder::bind_simple_case(const Node& node, const Scope& scope) {
  const Typed tested = bind(node.operands.front(), scope);
  std::vector<Typed> operands = bind_all(std::span(node.operands).subspan(1), scope);
  for (std::size_t i = 0; i + 1 < operands.size(); i += 2) {
    const std::size_t position = operands[i].position;
    operands[i] =
        typing_.compare(Operator::equal, typing_.copy(tested), std::move(operands[i]), position);
  }
  return typing_.choice(Operator::case_when, std::move(operands), node.position);
}

}  // namespace certus::sql
