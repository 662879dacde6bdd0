#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "solver/model/question.hpp"

namespace certus {

/// What the user declares about tables: `--schema`, `--key` and `--type`. A flag wins over a
/// schema. Names match as in names.hpp. Members throw `InputError`.
struct Schema {
  struct Key {
    /// Empty for the lone table.
    std::string table;
    std::vector<std::string> columns;
  };
  struct ColumnType {
    /// Empty for any table.
    std::string table;
    /// A name, or a number that counts from 1.
    std::string column;
    Type type;
  };

  /// From CREATE TABLE, or from a question. `read_schema` in solver/query/sql/ fills it.
  std::vector<Table> tables;
  std::vector<Key> keys;
  std::vector<ColumnType> types;

  /// "orders=id", "lines=order,line", or "id" for the lone table.
  void add_key(std::string_view flag);
  /// "orders.zip=text" or "zip=text".
  void add_type(std::string_view flag);

  [[nodiscard]] bool empty() const { return tables.empty() && keys.empty() && types.empty(); }
  /// Null if no CREATE TABLE has it.
  [[nodiscard]] const Table* find_table(std::string_view name) const;
  /// The declared key, if any. `is_lone` says that the query has no other table.
  [[nodiscard]] std::optional<std::vector<std::string>> key_names(std::string_view table,
                                                                  bool is_lone) const;
  /// The same among `table.columns`. Throws if it names a column that the table lacks.
  [[nodiscard]] std::optional<std::vector<std::size_t>> key_of(const Table& table,
                                                               bool is_lone) const;
  /// The declared type of the column that has this name (or none) and this number, from 1 (or 0).
  [[nodiscard]] std::optional<Type> type_of(std::string_view table, std::string_view column,
                                            std::size_t number = 0) const;
};

}  // namespace certus
