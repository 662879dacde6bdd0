#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "solver/model/database.hpp"
#include "solver/sources/loader/data_table.hpp"
#include "solver/sources/loader/origins.hpp"

namespace certus {

struct RowOrigin {
  std::uint64_t line = 0;
  std::uint32_t part = 0;
  /// Its number among the rows of its part, which tells the rows of one line apart.
  std::uint32_t ordinal = 0;
};

/// Where the rows of a relation came from.
struct RelationSource {
  /// Null for facts that were read without their origins.
  const DataTable* table = nullptr;
  /// Columns of `table`.
  std::vector<std::size_t> key_columns{};
  std::vector<std::size_t> read_columns{};
  /// One for each row, if origins are kept.
  std::vector<RowOrigin> origins{};
  /// The later rows fail the query's conditions, and count only in the block of an earlier one.
  std::size_t passing_count = SIZE_MAX;
};

/// `facts_of_rows` has for each row of each relation the number of its fact in that relation, or a
/// larger one if it was dropped.
std::shared_ptr<const Origins> make_origins(
    const Database& database, const IdVector<RelationId, RelationSource>& relations,
    const IdVector<RelationId, std::vector<std::uint32_t>>& facts_of_rows,
    std::shared_ptr<SourceSet> sources, const LoadOptions& options);

}  // namespace certus
