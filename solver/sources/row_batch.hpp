#pragma once

// What a scan of a table delivers.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace certus {

/// The text of a cell, or NULL.
struct Cell {
  /// This many bytes can be read after any cell's text, so that parsers can load whole words.
  static constexpr std::size_t padding = 32;

  /// Valid for NULL too.
  const char* start;
  /// 0 for NULL.
  std::uint32_t size;
  bool is_null;

  [[nodiscard]] std::string_view text() const { return {start, size}; }
};

/// Consecutive rows of a table. It refers to the scan's memory, and is valid only in the sink.
struct RowBatch {
  /// The batches of a scan are numbered in the order of their rows: from 0, and without gaps.
  std::size_t index = 0;
  /// For each row, the line on which it starts, or its number in a source without lines.
  /// They count from 1, and never fall.
  std::span<const std::uint64_t> lines;
  /// The cells of each requested column.
  std::vector<std::span<const Cell>> columns;
  /// False promises that no text has a NUL byte.
  bool may_hold_nul = true;

  [[nodiscard]] std::size_t row_count() const { return lines.size(); }
};

/// May be called from several threads at once, and in any order. An exception ends the scan.
using BatchSink = std::function<void(const RowBatch&)>;

/// Makes batches of copied cells, for a source that reads row by row.
class BatchBuilder {
 public:
  explicit BatchBuilder(std::size_t column_count) : columns_(column_count) {}

  /// A row is one call of `add` or `add_null` for each requested column, in order, then `end_row`.
  void add(std::string_view text);
  void add_null();
  void end_row(std::uint64_t line);

  [[nodiscard]] bool is_empty() const { return lines_.empty(); }
  /// Whether it is time to deliver.
  [[nodiscard]] bool is_full() const;
  /// Hands over the rows since the last call, even none, as the batch of this index.
  void deliver(const BatchSink& sink, std::size_t index);
  /// The same with the next index, for a scan on one thread.
  void deliver(const BatchSink& sink) { deliver(sink, delivered_++); }

 private:
  std::vector<std::vector<Cell>> columns_;
  std::vector<std::uint64_t> lines_;
  /// Of all cells, row by row. It moves as it grows, so cells get their addresses on delivery.
  std::string texts_;
  std::size_t next_column_ = 0;
  std::size_t delivered_ = 0;
};

}  // namespace certus
