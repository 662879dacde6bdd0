#pragma once

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "solver/query/schema/catalogue.hpp"
#include "solver/sources/loader/data_table.hpp"

namespace certus {

/// The tables of the sources, with the keys and types of the options.
class DataCatalogue final : public Catalogue {
 public:
  /// `wanted` has the names of the tables that will be asked for. The sources and the context must
  /// outlive the catalogue.
  DataCatalogue(SourceSet& sources, std::vector<std::string> wanted, const ReadContext& context);

  std::optional<Table> find_table(const std::string& name) override;
  std::vector<std::string> table_names() override;
  Type column_type(const Table& table, std::size_t column) override;
  std::optional<Type> declared_type(const Table& table, std::size_t column) override;
  std::string why_text(const Table& table, std::size_t column, const Type& wanted) override;

  /// Whether no other table is wanted, so that a key need not name this one.
  [[nodiscard]] bool is_lone(const std::string& name) const;
  /// Of a table that `find_table` gave, or that has a signature.
  DataTable& data_of(const Table& table);
  /// Null if no source has the relation.
  DataTable* find_relation(const Signature& signature);
  [[noreturn]] void refuse_missing(const Signature& signature);
  /// Refuses a `--key` or `--type` that names no table or column, and so would pass unnoticed.
  void check_declarations();
  /// Infers all guessed types from all rows. Returns whether any changed.
  bool verify_guesses();

  /// Repeats `attempt`, which uses this catalogue, until the data refutes none of its guesses.
  template <class Attempt>
  auto until_settled(const Attempt& attempt) {
    while (true) {
      try {
        return attempt();
      } catch (const GuessRefuted&) {
        context_.budget.check();
      } catch (const TableReinterpreted&) {
        by_name_.clear();
        tables_.clear();
      }
    }
  }

 private:
  [[nodiscard]] TableHint declared_hint(const std::string& name) const;
  /// The table that has these parts already, if any.
  DataTable* find_known(std::span<const FoundTable> found);

  SourceSet& sources_;
  const ReadContext& context_;
  const Schema& schema_;
  std::vector<std::string> wanted_;
  std::deque<DataTable> tables_;
  std::map<std::string, DataTable*> by_name_;
};

}  // namespace certus
