#include "solver/query/schema/catalogue.hpp"

namespace certus {

std::optional<Table> SchemaCatalogue::find_table(const std::string& name) {
  if (const Table* declared = schema_.find_table(name)) {
    Table table = *declared;
    table.key = schema_.key_of(table, is_lone_);
    return table;
  }
  const auto key = schema_.key_names(name, is_lone_);
  if (!key && !schema_.tables.empty()) return std::nullopt;
  Table table{.name = name, .is_open = true};
  if (key) {
    for (const std::string& column : *key) table.columns.push_back({column});
    table.key = schema_.key_of(table, is_lone_);
  }
  return table;
}

std::vector<std::string> SchemaCatalogue::table_names() {
  std::vector<std::string> names;
  names.reserve(schema_.tables.size());
  for (const Table& table : schema_.tables) names.push_back(table.name);
  return names;
}

Type SchemaCatalogue::column_type(const Table& table, std::size_t column) {
  return declared_type(table, column).value_or(Type{TypeKind::unknown});
}

std::optional<Type> SchemaCatalogue::declared_type(const Table& table, std::size_t column) {
  const std::string& name = table.columns[column].name;
  if (!table.signature) return schema_.type_of(table.name, name, table.is_open ? 0 : column + 1);
  // The tables of a question about atoms name their columns by position.
  const Table* declared = schema_.find_table(table.name);
  if (declared != nullptr && declared->signature == table.signature) {
    return declared->columns[column].type;
  }
  if (table.signature->columns.empty()) return schema_.type_of(table.name, "", column + 1);
  const ColumnRef& picked = table.signature->columns[column];
  const auto* number = std::get_if<std::size_t>(&picked);
  return number != nullptr ? schema_.type_of(table.name, "", *number)
                           : schema_.type_of(table.name, std::get<std::string>(picked));
}

}  // namespace certus
