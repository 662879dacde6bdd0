#pragma once

#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "solver/model/blocks.hpp"
#include "solver/model/dictionary.hpp"
#include "solver/model/query.hpp"

namespace certus {

/// The rows of one relation, one after the other, key first.
struct Rows {
  std::vector<ElementId> cells;
  /// Stated apart, because a relation may have no columns.
  std::size_t count = 0;
};

/// The facts of a query's relations, under the query's relation ids.
///
/// Repeated rows are one fact. Facts are numbered by relation, then by block, and both blocks and
/// the facts within them keep the order of their first rows.
class Database {
 public:
  Database(IdVector<RelationId, Signature> signatures, std::shared_ptr<const Dictionary> dictionary,
           IdVector<RelationId, Rows> rows);
  /// Of rows that `group_into_blocks` has grouped, with the sizes that it returned.
  Database(IdVector<RelationId, Signature> signatures, std::shared_ptr<const Dictionary> dictionary,
           IdVector<RelationId, Rows> rows,
           const IdVector<RelationId, std::vector<std::uint32_t>>& block_sizes);

  [[nodiscard]] const IdVector<RelationId, Signature>& signatures() const { return signatures_; }
  [[nodiscard]] const Dictionary& dictionary() const { return *dictionary_; }
  [[nodiscard]] const Blocks& blocks() const { return *blocks_; }
  [[nodiscard]] std::shared_ptr<const Blocks> shared_blocks() const { return blocks_; }
  [[nodiscard]] std::size_t fact_count() const { return blocks_->fact_count(); }
  [[nodiscard]] bool has_null() const;
  [[nodiscard]] bool has_null(RelationId relation) const;

  [[nodiscard]] IdRange<FactId> facts(RelationId relation) const {
    return {first_facts_[raw(relation)], first_facts_[raw(relation) + 1]};
  }
  [[nodiscard]] RelationId relation_of(FactId fact) const {
    std::uint32_t relation = 0;
    while (raw(fact) >= first_facts_[relation + 1]) ++relation;
    return RelationId{relation};
  }
  /// The values of all facts of the relation, one fact after the other.
  [[nodiscard]] std::span<const ElementId> cells(RelationId relation) const {
    return rows_[relation].cells;
  }
  [[nodiscard]] std::span<const ElementId> values(FactId fact) const {
    const RelationId relation = relation_of(fact);
    const std::size_t arity = signatures_[relation].arity;
    return cells(relation).subspan((raw(fact) - first_facts_[raw(relation)]) * arity, arity);
  }

  /// The database of just these facts, with the same dictionary.
  [[nodiscard]] Database subset(std::span<const FactId> kept) const;

 private:
  void add_blocks(const IdVector<RelationId, std::vector<std::uint32_t>>& sizes);

  IdVector<RelationId, Signature> signatures_;
  std::shared_ptr<const Dictionary> dictionary_;
  IdVector<RelationId, Rows> rows_;
  std::vector<std::uint32_t> first_facts_;
  std::shared_ptr<const Blocks> blocks_;
};

/// Collects facts one at a time, for generators and tests.
class DatabaseBuilder {
 public:
  explicit DatabaseBuilder(const Query& query)
      : signatures_(query.relations), rows_(query.relations.size()) {}

  ElementId element(std::string_view text) { return dictionary_->intern(text); }
  /// Requires one value for each position of the relation.
  void add(RelationId relation, std::span<const ElementId> values);
  Database build() &&;

 private:
  IdVector<RelationId, Signature> signatures_;
  std::shared_ptr<Dictionary> dictionary_ = std::make_shared<Dictionary>();
  IdVector<RelationId, Rows> rows_;
};

}  // namespace certus
