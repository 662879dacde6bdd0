#pragma once

#include <vector>

#include "solver/model/cell_batch.hpp"
#include "solver/sources/loader/data_catalogue.hpp"
#include "solver/sources/loader/relation_source.hpp"

namespace certus {

struct PlainRows {
  std::vector<CellBatch> batches;
  IdVector<RelationId, RelationSource> sources;
};

/// For plain atoms: every row, with its cells as texts.
PlainRows read_plain_rows(const Query& query, SourceSet& sources, DataCatalogue& catalogue,
                          const ReadContext& context);

}  // namespace certus
