#pragma once

#include <exception>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "solver/model/question.hpp"
#include "solver/sources/columns/column_reader.hpp"
#include "solver/sources/loader/table_parts.hpp"

namespace certus {

/// A cell has refuted what was guessed about its column. Asked again, the table looks at all cells.
class GuessRefuted : public std::exception {};

/// A table as a query sees it: all its parts, and what is known of its columns' types.
class DataTable {
 public:
  /// The batch has the requested columns. Both are called as a `BatchSink` is.
  using CellSink = std::function<void(std::size_t part, const RowBatch& batch)>;
  /// `readers` has an entry for each column of the table, and the requested ones have read the
  /// batch.
  using ValueSink = std::function<void(std::size_t part, const RowBatch& batch,
                                       std::span<const ColumnReader* const> readers)>;

  /// The context must outlive the table.
  DataTable(std::string name, std::vector<TablePart> parts, bool empty_is_null,
            const ReadContext& context);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::vector<TablePart>& parts() const { return parts_; }
  [[nodiscard]] const std::vector<std::string>& column_names() const { return column_names_; }
  [[nodiscard]] bool empty_is_null() const { return empty_is_null_; }
  /// 0 if unknown.
  [[nodiscard]] std::size_t byte_count() const;

  /// `declared`, or else the sources' type, or else one that is inferred: from the first rows,
  /// until a scan refutes that.
  Type type_of(std::size_t column, std::optional<Type> declared);
  /// Infers the guessed types from all rows. Returns whether any changed.
  bool verify_guesses();
  /// As `Catalogue::why_text`.
  std::string why_text(std::size_t column, const Type& wanted);

  /// The cells as they are written. A column may be requested more than once.
  void scan(std::span<const std::size_t> columns, const CellSink& sink);
  /// The values, with the types of `table`. Each thread uses a sink that it alone has. Throws
  /// `GuessRefuted`.
  void scan_values(const Table& table, std::span<const std::size_t> columns,
                   const std::function<ValueSink()>& make_sink);

 private:
  struct Inference {
    std::optional<Type> declared;
    ColumnFormat format;
    /// Unless the type is declared and its spelling has not been looked into.
    std::optional<ColumnProfile> profile{};
    bool is_refuted = false;
  };

  [[nodiscard]] std::optional<Type> source_type(std::size_t column) const;
  [[nodiscard]] bool is_null(const Cell& cell) const;
  [[nodiscard]] std::string describe(std::size_t column, const ColumnProfile::Remark& remark) const;
  void scan_part(std::size_t part, std::span<const std::size_t> columns, bool is_sample,
                 const CellSink& sink);
  ColumnProfile profile_sample(std::size_t column);
  void infer_from_all_rows(std::span<const std::size_t> columns);
  ColumnFormat format_of(std::size_t column, const Type& type);

  std::string name_;
  std::vector<TablePart> parts_;
  std::vector<std::string> column_names_;
  bool empty_is_null_;
  const ReadContext& context_;
  /// Folded as cells are.
  std::vector<std::string> null_texts_;
  std::map<std::size_t, Inference> inferences_;
  /// The first cells of each column that are not NULL.
  std::optional<std::vector<std::vector<NotedCell>>> sample_;
};

/// Collects a result for each batch of a scan, from any thread.
template <class Result>
class BatchResults {
 public:
  void put(std::size_t part, const RowBatch& batch, Result result) {
    const std::scoped_lock lock(mutex_);
    if (parts_.size() <= part) parts_.resize(part + 1);
    if (parts_[part].size() <= batch.index) parts_[part].resize(batch.index + 1);
    parts_[part][batch.index] = std::move(result);
  }

  /// By part, and in the order of the rows.
  std::vector<std::vector<Result>>& by_part() { return parts_; }

 private:
  std::mutex mutex_;
  std::vector<std::vector<Result>> parts_;
};

}  // namespace certus
