#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/base/jagged.hpp"
#include "solver/model/ids.hpp"

namespace certus {

/// A row of a source that went into some fact.
enum class RowId : std::uint32_t {};

struct RowPlace {
  /// As `SourceTable::place` gives it.
  std::string_view file;
  std::uint64_t line = 0;
  /// Otherwise `line` is the number of a row.
  bool is_line = true;
};

/// The cells of a row as they are written, with nothing for NULL.
using ShownRow = std::vector<std::optional<std::string>>;

/// The rows behind the facts of a database: repeated rows are one fact, and so are the rows of a
/// block that fail the query's conditions. It keeps the sources open.
class Origins {
 public:
  struct Relation {
    std::string table_name;
    /// Of all columns of the table. One without a name is called `column3` or the like.
    std::vector<std::string> column_names;
    /// These two index `column_names`. A trusted table has no key columns.
    std::vector<std::size_t> key_columns;
    /// Those that the query reads, the key first.
    std::vector<std::size_t> read_columns;
  };

  /// Finds the rows again.
  class Finder {
   public:
    virtual ~Finder() = default;
    [[nodiscard]] virtual RowPlace place(RowId row) const = 0;
    virtual std::vector<ShownRow> read_rows(std::span<const RowId> rows, const Budget& budget) = 0;
  };

  Origins(IdVector<RelationId, Relation> relations, Jagged<FactId, RowId> rows,
          std::unique_ptr<Finder> finder)
      : relations_(std::move(relations)), rows_(std::move(rows)), finder_(std::move(finder)) {}

  [[nodiscard]] const Relation& relation(RelationId id) const { return relations_[id]; }
  /// At least one, in the order of the sources.
  [[nodiscard]] std::span<const RowId> rows(FactId fact) const { return rows_[fact]; }
  [[nodiscard]] std::size_t row_count(FactId fact) const { return rows(fact).size(); }
  [[nodiscard]] RowPlace place(RowId row) const { return finder_->place(row); }
  /// A cell for each of the relation's `column_names`. Costs a scan of each table that it touches.
  [[nodiscard]] std::vector<ShownRow> read_rows(std::span<const RowId> rows,
                                                const Budget& budget = {}) const {
    return finder_->read_rows(rows, budget);
  }

 private:
  IdVector<RelationId, Relation> relations_;
  Jagged<FactId, RowId> rows_;
  std::unique_ptr<Finder> finder_;
};

}  // namespace certus
