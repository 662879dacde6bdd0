#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solver/model/question.hpp"
#include "solver/query/schema/schema.hpp"

namespace certus {

/// What binding asks about tables. Binding is quick and can be repeated, so a catalogue may guess
/// types from a sample and bind again if the rest of the data disagrees.
class Catalogue {
 public:
  Catalogue() = default;
  Catalogue(const Catalogue&) = delete;
  Catalogue& operator=(const Catalogue&) = delete;
  virtual ~Catalogue() = default;

  /// For SQL: the names of the table, which `name` matches as in names.hpp, and of its columns, and
  /// its key. Types are ignored. `name` is "orders" or "sales.orders", as the query has it.
  virtual std::optional<Table> find_table(const std::string& name) = 0;
  /// To suggest one when `find_table` fails.
  virtual std::vector<std::string> table_names() = 0;

  /// Declared, or else the source's, or else inferred. Asked only of keys and of columns in use.
  /// The table comes from `find_table`, or has a signature.
  virtual Type column_type(const Table& table, std::size_t column) = 0;
  /// For atoms, whose other columns are text unless a comparison needs more.
  virtual std::optional<Type> declared_type(const Table& table, std::size_t column) = 0;
  /// The end of the error for using a text column as `wanted`: the cell that made it text, its line
  /// and the flag that helps. May be empty.
  virtual std::string why_text(const Table& /*table*/, std::size_t /*column*/,
                               const Type& /*wanted*/) {
    return {};
  }
};

/// The catalogue without data. A table that no CREATE TABLE describes is open, with unknown types.
class SchemaCatalogue final : public Catalogue {
 public:
  /// `is_lone` says that the query has one table, so that a key need not name it.
  SchemaCatalogue(Schema schema, bool is_lone) : schema_(std::move(schema)), is_lone_(is_lone) {}

  std::optional<Table> find_table(const std::string& name) override;
  std::vector<std::string> table_names() override;
  Type column_type(const Table& table, std::size_t column) override;
  std::optional<Type> declared_type(const Table& table, std::size_t column) override;

 private:
  Schema schema_;
  bool is_lone_;
};

}  // namespace certus
