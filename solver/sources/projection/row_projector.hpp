#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "solver/query/lowering/projection.hpp"
#include "solver/sources/columns/batch_evaluator.hpp"
#include "solver/sources/projection/hash_filter.hpp"
#include "solver/sources/projection/stored_column.hpp"

namespace certus {

/// A row can match an atom only if another atom has a fact with the row's value in this column.
struct SemiJoin {
  std::size_t column = 0;
  std::shared_ptr<const HashFilter> partners;
};

/// What a row needs to match one atom.
struct AtomDemands {
  /// Bit i stands for filter i of the projection.
  std::uint64_t filters = 0;
  std::vector<SemiJoin> semi_joins;
};

struct ProjectionPlan {
  const Projection& projection;
  /// One for each atom of the relation.
  std::vector<AtomDemands> atoms;
  bool is_trusted = false;
  bool keeps_origins = false;
};

struct ProjectedRows {
  StoredRows stored;
  /// If origins are kept: for each row its place in the batch, and its line.
  std::vector<std::uint32_t> places;
  std::vector<std::uint64_t> lines;
};

struct ProjectedBatch {
  std::size_t row_count = 0;
  /// Those that may match an atom.
  ProjectedRows passing;
  /// Of the others, those that may share a block with such a row. Only their keys are stored.
  ProjectedRows failing;
};

/// Applies a projection to batches of rows. Each thread has its own.
class RowProjector {
 public:
  explicit RowProjector(const ProjectionPlan& plan)
      : plan_(plan), projection_(plan.projection), filters_(projection_.filters.size()) {}

  /// `columns` has an entry for each column of the table, and those in use have read the batch.
  ProjectedBatch project(std::span<const ColumnReader* const> columns,
                         std::span<const std::uint64_t> lines);
  /// Whether an expression raised an error on some row.
  [[nodiscard]] bool has_failed() const { return evaluator_.has_failed(); }

 private:
  void match(const AtomDemands& atom);
  void apply(const SemiJoin& semi_join, RowMask& rows);
  ProjectedRows store_keys(const RowMask& rows, std::span<const std::uint64_t> lines);
  void store_filters_and_values(StoredRows& stored);

  const ProjectionPlan& plan_;
  const Projection& projection_;
  BatchEvaluator evaluator_;
  std::span<const ColumnReader* const> columns_;

  /// Rows that may match some atom; some atom with each filter; and some atom, for all that their
  /// keys tell.
  RowMask passing_;
  std::vector<RowMask> filters_;
  RowMask joinable_;
  RowMask scratch_;
  std::vector<std::uint64_t> hashes_;
  std::vector<std::uint32_t> selected_;
  ValueVector truths_;
};

/// The columns of the table that the projection reads: its key, then the others in order.
std::vector<std::size_t> columns_read(const Projection& projection);

/// The rows that the mask has, in order.
void list_rows(const RowMask& mask, std::vector<std::uint32_t>& rows);

}  // namespace certus
