#pragma once

#include <span>
#include <string>
#include <vector>

#include "solver/sources/loader/data_catalogue.hpp"

namespace certus {

/// The tables of some operands, for work without a query. Cells are NULL as they are for SQL.
///
/// `catalogue().data_of(table).scan(...)` reads one. Wrap a table's first scan in
/// `catalogue().until_settled`, which repeats it if the table turns out to be quoted in another
/// way.
class AllTables {
 public:
  /// The budget must outlive it.
  AllTables(std::span<const std::string> operands, LoadOptions options, const Budget& budget);

  /// In the order of the sources, and one for each table. These open the tables that they name.
  std::vector<std::string> names();
  std::vector<std::string> keyed_names();
  /// With its key, and without types.
  Table table(const std::string& name) { return catalogue_.find_table(name).value(); }

  DataCatalogue& catalogue() { return catalogue_; }
  [[nodiscard]] std::vector<std::string> warnings() const;

 private:
  std::vector<std::string> distinct_names(std::span<const std::string> candidates);

  LoadOptions options_;
  std::vector<std::string> warnings_;
  ReadContext context_;
  SourceSet sources_;
  std::vector<std::string> listed_;
  DataCatalogue catalogue_;
};

}  // namespace certus
