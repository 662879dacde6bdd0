#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "solver/sources/tables/syntax_marks.hpp"
#include "solver/sources/tables/table_layout.hpp"

namespace certus {

/// What a row may show that bears on how the whole table is read.
enum class RowTrait : std::uint8_t {
  empty_cells,
  repeats_header,
  /// It has the header's width; or that, and its last cell is empty; or empty cells beyond it.
  exact_width,
  empty_last_cell,
  spare_separator,
  /// A quoted cell spans lines, each of which would be a whole row if quotes meant nothing.
  rows_in_quotes,
  backslash_before_quote,
};

/// The line of the first row with each trait, or 0.
class RowTraits {
 public:
  std::uint64_t operator[](RowTrait trait) const { return lines_[static_cast<std::size_t>(trait)]; }

  void note(RowTrait trait, std::uint64_t line) {
    std::uint64_t& first = lines_[static_cast<std::size_t>(trait)];
    if (first == 0) first = line;
  }

  void append(const RowTraits& later, std::uint64_t lines_before) {
    for (std::size_t i = 0; i < lines_.size(); ++i) {
      if (lines_[i] == 0 && later.lines_[i] != 0) lines_[i] = lines_before + later.lines_[i];
    }
  }

 private:
  std::array<std::uint64_t, static_cast<std::size_t>(RowTrait::backslash_before_quote) + 1>
      lines_{};
};

/// Positions are those in the piece's text, and lines count from 1 at its first row.
struct SplitPiece {
  /// Where the row after its last one starts.
  std::size_t end = 0;
  std::size_t line_count = 0;
  std::size_t row_count = 0;
  /// Whether the text ended within a row. The piece is then void.
  bool is_cut = false;
  /// Whether the text is ASCII without NUL.
  bool is_ascii = false;
  std::optional<TextFault> fault;
  RowTraits traits;
  /// The line of its last row, if that looks like a total.
  std::size_t total_line = 0;
};

/// Splits pieces of a table into the requested cells. Each thread has its own.
class PieceSplitter {
 public:
  PieceSplitter(const TableLayout& layout, const ScanRequest& request);

  /// Splits the rows that start in [start, end). Requires that one starts at `start`, and that the
  /// text outlives the batch. `is_last` says that the table ends with the text.
  const SplitPiece& split(const Bytes& text, std::size_t start, std::size_t end, bool is_last);
  /// The rows of the last piece. Call it once.
  RowBatch take_batch(std::size_t index, std::uint64_t lines_before);

 private:
  [[nodiscard]] bool has_more() const {
    return piece_.end < end_ && !piece_.fault && !piece_.is_cut;
  }
  void find_delimiters();
  void take_plain_rows();
  std::size_t take_ordinary_rows(std::span<const std::uint32_t> row_ends, std::size_t row);
  [[nodiscard]] bool needs_a_closer_look(const std::uint32_t* bounds) const;
  void take_any_row();
  void note_quoting(std::string_view written);
  bool check_width();
  void make_room(std::size_t more_rows);

  const TableLayout& layout_;
  bool empty_is_null_;
  /// The cell of a row behind each requested column.
  std::vector<std::uint32_t> wanted_;
  /// The last cell that has a name in the header, if any has.
  std::optional<std::size_t> last_named_;

  std::string_view text_;
  std::size_t end_ = 0;
  bool is_last_ = false;
  SplitPiece piece_;
  std::size_t last_row_start_ = 0;
  std::vector<SyntaxMarks> marks_;
  /// The positions of the separators and line ends of a run of plain rows, from entry 1 on.
  std::unique_ptr<std::uint32_t[]> delimiters_;
  /// The entries that are line ends.
  std::unique_ptr<std::uint32_t[]> row_ends_;
  std::size_t run_length_ = 0;
  std::size_t capacity_ = 0;
  TableRow row_;

  /// Column after column, each with room for as many rows as `lines_`.
  std::vector<Cell> cells_;
  std::vector<std::uint64_t> lines_;
  /// The texts of rows that the full grammar split.
  std::deque<std::string> copies_;
};

/// The cause for a row that is not as wide as the first.
std::string uneven_row_cause(std::size_t cell_count, const TableLayout& layout);

}  // namespace certus
