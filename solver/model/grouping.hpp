#pragma once

#include <cstdint>
#include <vector>

#include "solver/model/database.hpp"

namespace certus {

struct GroupingOptions {
  /// Later rows are dropped unless they share a block with one of these.
  std::size_t founding_rows = SIZE_MAX;
  /// Whether elements were numbered as they first occur, row by row. It only affects the speed.
  bool ids_follow_rows = true;
  /// If set, gets for each row the number of the row that it has become, or `UINT32_MAX`.
  std::vector<std::uint32_t>* facts_of_rows = nullptr;
};

/// Whether grouping these is worth a thread for each relation.
bool is_large(const IdVector<RelationId, Rows>& relations);

/// Drops repeated rows and makes the rows of each block consecutive, in the order that `Database`
/// promises. Returns the size of each block. All ids in `rows` are below `element_count`.
std::vector<std::uint32_t> group_into_blocks(Rows& rows, const Signature& signature,
                                             std::size_t element_count,
                                             const GroupingOptions& options = {});

}  // namespace certus
