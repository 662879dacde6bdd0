#include "solver/model/database.hpp"

#include <algorithm>

#include "certus/error.hpp"
#include "solver/base/assert.hpp"
#include "solver/base/parallel.hpp"
#include "solver/model/grouping.hpp"

namespace certus {
namespace {

void append_row(Rows& rows, std::span<const ElementId> values) {
  rows.cells.insert(rows.cells.end(), values.begin(), values.end());
  ++rows.count;
}

}  // namespace

Database::Database(IdVector<RelationId, Signature> signatures,
                   std::shared_ptr<const Dictionary> dictionary, IdVector<RelationId, Rows> rows)
    : signatures_(std::move(signatures)),
      dictionary_(std::move(dictionary)),
      rows_(std::move(rows)) {
  IdVector<RelationId, std::vector<std::uint32_t>> sizes(signatures_.size());
  parallel_for_if(is_large(rows_), sizes.size(), [&](std::size_t i) {
    const auto relation = to_id<RelationId>(i);
    sizes[relation] =
        group_into_blocks(rows_[relation], signatures_[relation], dictionary_->size());
  });
  add_blocks(sizes);
}

Database::Database(IdVector<RelationId, Signature> signatures,
                   std::shared_ptr<const Dictionary> dictionary, IdVector<RelationId, Rows> rows,
                   const IdVector<RelationId, std::vector<std::uint32_t>>& block_sizes)
    : signatures_(std::move(signatures)),
      dictionary_(std::move(dictionary)),
      rows_(std::move(rows)) {
  add_blocks(block_sizes);
}

void Database::add_blocks(const IdVector<RelationId, std::vector<std::uint32_t>>& sizes) {
  std::size_t fact_count = 0;
  for (const Rows& each : rows_) fact_count += each.count;
  if (fact_count >= raw(no_id<FactId>)) throw LimitReached("there are more than 2^32 facts");
  first_facts_ = {0};
  for (const Rows& each : rows_) {
    first_facts_.push_back(first_facts_.back() + static_cast<std::uint32_t>(each.count));
  }
  blocks_ = std::make_shared<Blocks>(std::span(sizes.data(), sizes.size()));
  CERTUS_ASSERT(blocks_->fact_count() == fact_count);
}

bool Database::has_null(RelationId relation) const {
  // Without an early exit, this loop is done with vector instructions.
  std::uint32_t found = 0;
  for (const ElementId cell : cells(relation)) found |= cell == null_element ? 1 : 0;
  return found != 0;
}

bool Database::has_null() const {
  return std::ranges::any_of(rows_.ids(), [&](RelationId relation) { return has_null(relation); });
}

Database Database::subset(std::span<const FactId> kept) const {
  IdVector<RelationId, Rows> rows(signatures_.size());
  for (const FactId fact : kept) append_row(rows[relation_of(fact)], values(fact));
  return {signatures_, dictionary_, std::move(rows)};
}

void DatabaseBuilder::add(RelationId relation, std::span<const ElementId> values) {
  append_row(rows_[relation], values);
}

Database DatabaseBuilder::build() && {
  return {std::move(signatures_), std::move(dictionary_), std::move(rows_)};
}

}  // namespace certus
