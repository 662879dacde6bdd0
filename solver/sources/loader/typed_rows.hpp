#pragma once

#include "solver/model/interning.hpp"
#include "solver/query/lowering/lower.hpp"
#include "solver/sources/loader/data_catalogue.hpp"
#include "solver/sources/loader/relation_source.hpp"

namespace certus {

struct TypedRows {
  InternedRows data;
  IdVector<RelationId, RelationSource> sources;
  /// Whether an expression raised an error on some row.
  bool has_failed = false;
};

/// What the projections make of the rows. Throws `GuessRefuted`.
TypedRows read_typed_rows(const LoweredQuery& lowered, DataCatalogue& catalogue,
                          const ReadContext& context);

}  // namespace certus
