#pragma once

// Tiny dirty tables and random queries on them. Each database has tables of its own, whose names
// end in its number, so that an engine can hold them all at once.

#include <string>
#include <vector>

#include "solver/base/random.hpp"
#include "tests/rewriting/engines.hpp"

namespace certus::test {

struct SampleTable {
  std::string name;
  /// Names and PostgreSQL's types.
  std::vector<std::pair<std::string, std::string>> columns;
  /// As in PRIMARY KEY (...); empty for a trusted table.
  std::string key;
  std::vector<EngineRow> rows;

  [[nodiscard]] std::string csv() const;
  [[nodiscard]] std::string declaration() const;
  /// Makes it in the engine, without the key.
  [[nodiscard]] std::vector<std::string> setup(SqlDialect dialect) const;
};

std::vector<SampleTable> random_tables(std::size_t database, Random& random);
std::string random_sql(std::size_t database, Random& random);
/// On tables of text, which the schema does not describe.
std::string random_atoms(std::size_t database, Random& random);

/// A table `edges` of awkward values, and expressions on its columns.
SampleTable edge_values();
std::vector<std::string> edge_expressions();

}  // namespace certus::test
