#pragma once

// Random SQL on tiny dirty tables that both Certus and PostgreSQL accept.

#include <optional>
#include <string>

#include "tests/support/random_tables.hpp"

namespace certus::test {

struct RandomQuery {
  /// Without LIMIT and OFFSET.
  std::string text;
  bool is_boolean = false;
  /// Then its ORDER BY leaves no ties.
  bool is_ordered = false;
  std::optional<std::size_t> limit;
  std::size_t offset = 0;

  [[nodiscard]] std::string full_text() const;
};

/// Uses every supported construct but aggregates. It leaves out what PostgreSQL would compute in
/// floating point, or from whichever of two equal numbers it happened to keep.
RandomQuery random_query(Random& random, const DirtyTables& data);

}  // namespace certus::test
