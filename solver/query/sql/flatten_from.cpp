// The members of `Flattener` for tables and joins.

#include <fmt/core.h>

#include <algorithm>

#include "solver/files/utf8.hpp"
#include "solver/query/schema/names.hpp"
#include "solver/query/sql/flatten.hpp"

namespace certus::sql {

Scope Flattener::add_table(const FromItem& item) {
  Catalogue& catalogue = builder_.catalogue;
  auto& tables = builder_.question.tables;
  if (!tables_.contains(item.table)) {
    std::optional<Table> table = catalogue.find_table(item.table);
    if (!table) {
      typing_.fail(item.position, fmt::format("there is no table {}{}", printable(item.table),
                                              suggest_name(catalogue.table_names(), item.table)));
    }
    // Two spellings of one name must share their repairs.
    const auto id =
        to_id<TableId>(std::ranges::find(tables, table->name, &Table::name) - tables.begin());
    tables_.emplace(item.table, id);
    if (raw(id) == tables.size()) {
      for (Column& column : table->columns) column.type = {TypeKind::unknown};
      for (const std::size_t index : table->key.value_or(std::vector<std::size_t>())) {
        table->columns[index].type = catalogue.column_type(*table, index);
      }
      tables.add(std::move(*table));
    }
  }
  const AliasId alias =
      builder_.add_alias(item.alias, tables_.at(item.table), multiplies_, item.position);
  const Table& table = builder_.table_of(alias);
  if (table.is_open) return {.open_tables = {{item.alias, alias}}};
  Scope scope;
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    scope.columns.push_back({table.columns[i].name, builder_.column(alias, i, item.position)});
  }
  return scope;
}

Scope Flattener::add_join(const FromItem& item, const Scope* outer, const Scope& lateral) {
  Scope left = add_from(item.sides[0], outer, lateral);
  left.outer = &lateral;
  Scope right = add_from(item.sides[1], outer, left);
  left.outer = right.outer = nullptr;

  std::vector<std::string> shared = item.using_columns;
  if (item.is_natural) {
    if (!left.open_tables.empty() || !right.open_tables.empty()) {
      typing_.fail(item.position, "NATURAL JOIN needs --schema");
    }
    for (const NamedValue& column : left.columns) {
      if (!column.is_merged && expressions.find_column(right, column.name, item.position))
        shared.push_back(column.name);
    }
  }
  Scope joined{outer};
  for (const std::string& name : shared) merge_column(name, left, right, joined, item.position);
  append_scope(joined, std::move(left), item.position);
  append_scope(joined, std::move(right), item.position);
  if (item.condition) add_condition(*item.condition, joined);
  return joined;
}

void Flattener::merge_column(const std::string& name, Scope& left, Scope& right, Scope& joined,
                             std::size_t position) {
  const Node written{.kind = Node::Kind::column, .position = position, .path = {name}};
  std::vector<Typed> values;
  std::string merged_name;
  for (Scope* side : {&left, &right}) {
    const NamedValue found = expressions.column(written, *side);
    if (values.empty()) merged_name = found.name;
    values.push_back(expressions.use(found.value, position));
    for (NamedValue& column : side->columns)
      column.is_merged = column.is_merged || column.name == found.name;
  }
  const Type type = typing_.common_type(values, "USING");
  const Typed& kept = values[values[0].kind() == type.kind ? 0 : 1];
  joined.columns.push_back({merged_name, typing_.convert(typing_.copy(kept), type, "USING")});
  builder_.add_condition(
      typing_.compare(Operator::equal, std::move(values[0]), std::move(values[1]), position));
}

void Flattener::append_scope(Scope& scope, Scope added, std::size_t position) const {
  for (std::string& table : added.tables) {
    if (std::ranges::count(scope.tables, table) > 0) {
      typing_.fail(position,
                   fmt::format("two tables are called {}; give one an alias", printable(table)));
    }
    if (scope.tables.size() == max_nesting) typing_.fail(position, "FROM has too many tables");
    scope.tables.push_back(std::move(table));
  }
  for (NamedValue& column : added.columns) scope.columns.push_back(std::move(column));
  for (auto& table : added.open_tables) scope.open_tables.push_back(std::move(table));
}

void Flattener::rename_columns(std::vector<NamedValue>& columns, std::span<const std::string> names,
                               std::size_t position) const {
  if (names.size() > columns.size()) {
    typing_.fail(position, fmt::format("{} names are given for {} known columns", names.size(),
                                       columns.size()));
  }
  for (std::size_t i = 0; i < names.size(); ++i) columns[i].name = names[i];
}

}  // namespace certus::sql
