// Pieces are read in parallel, each on the guess that it starts outside quotes. The piece before it
// shows whether that was right, and a wrong guess is read again.
//
// A plain row is split by jumping between marked bytes. Any other row, and any that is at fault,
// goes to `split_row`.

#include "solver/sources/tables/table_reader.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "solver/base/parallel.hpp"
#include "solver/files/byte_marks.hpp"
#include "solver/files/operand.hpp"
#include "solver/files/utf8.hpp"
#include "solver/query/atoms/scanner.hpp"
#include "solver/sources/tables/table_layout.hpp"

namespace certus {
namespace {

struct TablePiece {
  std::size_t start = 0;
  /// Where the row after its last one starts.
  std::size_t end = 0;
  CellBatch batch;
  std::optional<TextFault> fault;
  std::optional<std::size_t> first_row_of_empty_cells;
  std::optional<std::size_t> first_repeated_header;
};

class TablePieceReader {
 public:
  /// For the rows that start in [start, end).
  TablePieceReader(std::string_view file, std::size_t start, std::size_t end,
                   const TableLayout& layout, RelationId relation)
      : file_(file),
        text_(file.substr(start, std::max(start, end) - start)),
        layout_(layout),
        marks_(text_, AsciiSet(std::string{layout.dialect.separator, '"', '\n', '\r'}),
               Marked::members),
        cells_(relation),
        row_cells_(layout.names.size()),
        piece_{start} {
    cells_.reserve(text_.size() / 4);
  }

  TablePiece read() && {
    while (position_ < text_.size() && !piece_.fault) {
      if (!read_plain_row()) read_any_row();
    }
    piece_.end = piece_.start + position_;
    piece_.batch = cells_.take_batch();
    return std::move(piece_);
  }

 private:
  /// Nothing here reads past the piece: it ends in a line end, or before the file's padding.
  bool read_plain_row() {
    const char* const text = text_.data();
    const char separator = layout_.dialect.separator;
    std::size_t next = position_;
    char after = separator;
    for (std::string_view& cell : row_cells_) {
      if (after != separator) return false;
      std::size_t end = marks_.next(next);
      cell = {text + next, end - next};
      if (text[end] == '"') {
        if (end != next) return false;
        do {
          end = marks_.next(end + 1);
        } while (text[end] == separator);
        if (text[end] != '"') return false;
        cell = {text + next + 1, end++ - next - 1};
      }
      after = text[end];
      next = end + 1;
    }
    if (after != '\n' && after != '\r') return false;
    if (after == '\r' && text[next] == '\n') ++next;
    if (needs_a_closer_look()) return false;
    for (const std::size_t column : layout_.columns) cells_.add_padded(row_cells_[column]);
    cells_.end_row();
    position_ = next;
    return true;
  }

  /// Whether the row may be blank, repeat the header or have text in a margin.
  [[nodiscard]] bool needs_a_closer_look() const {
    for (const std::size_t column : layout_.margins) {
      if (!row_cells_[column].empty()) return true;
    }
    const std::string& name = layout_.names.back();
    const std::string_view last = row_cells_.back();
    if (!last.empty() && !name.empty() && last[0] == name[0] && last == name) return true;
    return std::ranges::all_of(row_cells_, [](std::string_view cell) {
      return cell.empty() || (static_cast<signed char>(cell[0]) <= ' ' && leading_space(cell) > 0);
    });
  }

  void read_any_row() {
    const std::size_t start = piece_.start + position_;
    split_row(file_, start, layout_.dialect, row_);
    position_ = row_.end - piece_.start;
    if (row_.is_blank && !row_.fault) {
      if (row_.cells.size() > 1 && !piece_.first_row_of_empty_cells) {
        piece_.first_row_of_empty_cells = start;
      }
      return;
    }
    piece_.fault = row_.fault ? row_.fault : misfit();
    if (piece_.fault) return;
    if (!layout_.names.back().empty() && row_.cells == layout_.names &&
        !piece_.first_repeated_header) {
      piece_.first_repeated_header = start;
    }
    for (const std::size_t column : layout_.columns) cells_.add(row_.cells[column]);
    cells_.end_row();
  }

  [[nodiscard]] std::optional<TextFault> misfit() const {
    if (row_.cells.size() != layout_.names.size()) {
      return TextFault{
          row_.start, fmt::format("this row has {}, but the first has {}, with {} as the separator "
                                  "(see --separator and --skip-lines)",
                                  count_of(row_.cells.size(), "cell"), layout_.names.size(),
                                  excerpt({&layout_.dialect.separator, 1}))};
    }
    for (const std::size_t column : layout_.margins) {
      if (row_.cells[column].empty()) continue;
      return TextFault{
          row_.start,
          fmt::format("column {} has a value here, but the query has no position for it",
                      column + 1)};
    }
    return std::nullopt;
  }

  std::string_view file_;
  std::string_view text_;
  const TableLayout& layout_;
  ByteMarks marks_;
  CellCollector cells_;
  std::vector<std::string_view> row_cells_;
  TableRow row_;
  std::size_t position_ = 0;
  TablePiece piece_;
};

}  // namespace

std::vector<std::string> read_table(const Bytes& decoded_text, const std::string& path,
                                    RelationId relation, Intake& intake) {
  const std::string_view text = decoded_text.view();
  const std::string name = display_name(path);
  const TableLayout layout = find_layout(text, path, relation, intake);
  const std::vector<std::size_t> bounds = cut_into_pieces(text, layout.body, name);
  std::vector<TablePiece> pieces(bounds.size() - 1);
  const auto read_piece = [&](std::size_t i, std::size_t start) {
    intake.budget.check();
    intake.budget.report("reading", start, text.size());
    pieces[i] = TablePieceReader(text, start, bounds[i + 1], layout, relation).read();
  };
  parallel_for(pieces.size(), [&](std::size_t i) { read_piece(i, bounds[i]); });

  std::optional<std::size_t> empty_cells;
  std::optional<std::size_t> repeated_header;
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    if (i > 0 && pieces[i].start != pieces[i - 1].end) read_piece(i, pieces[i - 1].end);
    TablePiece& piece = pieces[i];
    if (piece.fault) {
      throw InputError(name, line_number(text, piece.fault->position), piece.fault->cause);
    }
    if (!empty_cells) empty_cells = piece.first_row_of_empty_cells;
    if (!repeated_header) repeated_header = piece.first_repeated_header;
    intake.batches.push_back(std::move(piece.batch));
  }
  const auto warn = [&](std::optional<std::size_t> position, std::string_view cause) {
    if (!position) return;
    intake.warnings.push_back(fmt::format("{}:{}: {}", name, line_number(text, *position), cause));
  };
  warn(empty_cells,
       "rows in which every cell is empty are skipped; to keep one, write a cell as \"\"");
  warn(repeated_header, "this row repeats the header, and is read as data");
  intake.supplied[relation] = true;

  std::vector<std::string> used_names;
  used_names.reserve(layout.columns.size());
  for (const std::size_t column : layout.columns) used_names.push_back(layout.names[column]);
  return used_names;
}

}  // namespace certus
