#pragma once

#include <vector>

#include "solver/sources/loader/data_catalogue.hpp"
#include "solver/sources/loader/relation_source.hpp"
#include "solver/sources/projection/stored_column.hpp"

namespace certus {

struct PlainRows {
  IdVector<RelationId, std::vector<StoredRows>> stored;
  IdVector<RelationId, RelationSource> sources;
};

/// For plain atoms: every row, with its cells as they are written.
PlainRows read_plain_rows(const Query& query, SourceSet& sources, DataCatalogue& catalogue,
                          const ReadContext& context);

}  // namespace certus
