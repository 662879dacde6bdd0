// A row is plain if it is one line, and has quotes only around whole cells. Within a run of plain
// rows, a byte is quoted just if an odd number of quotes precede it, so the delimiters of 64 bytes
// come from a few operations on their marks (Langdale and Lemire, "Parsing Gigabytes of JSON per
// Second"). The same marks show where the run ends. That row, and any that is at fault, goes to
// `split_row`, and a new run starts after it.

#include "solver/sources/tables/piece_splitter.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "solver/base/wide_instructions.hpp"
#include "solver/base/words.hpp"
#include "solver/files/limits.hpp"
#include "solver/files/utf8.hpp"
#include "solver/query/atoms/scanner.hpp"
#include "solver/sources/names.hpp"

namespace certus {
namespace {

/// Bit i is the parity of bits 0 to i.
[[gnu::always_inline]] inline std::uint64_t running_parity(std::uint64_t bits) {
#pragma GCC unroll 6
  for (int step = 0; step < 6; ++step) bits ^= bits << (1 << step);
  return bits;
}

/// Writes in steps of a fixed size, and so past the last bit: a loop's end could not be predicted.
[[gnu::always_inline]] inline std::uint32_t* list_bits(std::uint64_t bits, std::uint32_t base,
                                                       std::uint32_t* out) {
  std::uint32_t* const end = out + std::popcount(bits);
  do {
#pragma GCC unroll 12
    for (int i = 0; i < 12; ++i) {
      *out++ = base + std::countr_zero(bits);
      bits &= bits - 1;
    }
  } while (out < end);
  return end;
}

bool looks_like_total(std::string_view cell) {
  const std::string label = lower_case(trimmed(cell));
  return label == "total" || label == "totals" || label == "grand total" || label == "sum";
}

}  // namespace

std::string uneven_row_cause(std::size_t cell_count, const TableLayout& layout) {
  return fmt::format(
      "this row has {}, but the first has {}, with {} as the separator (see --separator and "
      "--skip-lines)",
      counted(cell_count, "cell"), layout.header.size(), excerpt({&layout.dialect.separator, 1}));
}

PieceSplitter::PieceSplitter(const TableLayout& layout, const ScanRequest& request)
    : layout_(layout), empty_is_null_(request.empty_is_null) {
  for (const std::size_t column : request.columns) {
    wanted_.push_back(static_cast<std::uint32_t>(layout.cells[column]));
  }
  for (std::size_t i = 0; i < layout.header.size(); ++i) {
    if (!layout.header[i].empty()) last_named_ = i;
  }
}

[[gnu::always_inline]] inline void PieceSplitter::find_delimiters() {
  constexpr std::size_t width = SyntaxMarks::width;
  // Room for a delimiter in every byte; only the part in use is ever touched.
  if (capacity_ < text_.size() + 2 * width) {
    capacity_ = text_.size() + 4 * width;
    delimiters_ = std::make_unique_for_overwrite<std::uint32_t[]>(capacity_);
    row_ends_ = std::make_unique_for_overwrite<std::uint32_t[]>(capacity_);
  }
  std::uint32_t* const entries = delimiters_.get();
  std::uint32_t* next_entry = entries + 1;
  std::uint32_t* next_end = row_ends_.get();
  const SyntaxMarks* const all_marks = marks_.data();
  const std::size_t block_count = marks_.size() - 1;
  const std::size_t last_block = end_ / width;
  std::uint64_t unread = ~std::uint64_t{0} << piece_.end % width;
  // What the block before leaves to this one.
  std::uint64_t cell_start = std::uint64_t{1} << piece_.end % width;
  std::uint64_t after_return = 0;
  std::uint64_t in_quotes = 0;
  for (std::size_t block = piece_.end / width; block < block_count; ++block) {
    const SyntaxMarks& marks = all_marks[block];
    const std::uint64_t breaks = (marks.feeds | marks.returns) & unread;
    const std::uint64_t bounds = (marks.separators & unread) | breaks;
    const std::uint64_t quotes = marks.quotes & unread;
    const std::uint64_t returns = marks.returns & unread;
    std::uint64_t delimiters = bounds & ~(marks.feeds & (returns << 1 | after_return));
    std::uint64_t irregular = marks.escapes & unread;
    if ((quotes | in_quotes) != 0) {
      const SyntaxMarks& next = all_marks[block + 1];
      const std::uint64_t quoted = running_parity(quotes) ^ in_quotes;
      const std::uint64_t last_bytes = bounds >> 1 | (next.separators | next.feeds | next.returns)
                                                         << (width - 1);
      irregular |= (quotes & quoted & ~(bounds << 1 | cell_start)) |
                   (quotes & ~quoted & ~last_bytes) | (breaks & quoted);
      delimiters &= ~quoted;
      in_quotes = 0 - (quoted >> (width - 1));
    }
    delimiters &= (irregular - 1) & ~irregular;
    cell_start = bounds >> (width - 1);
    after_return = returns >> (width - 1);
    unread = ~std::uint64_t{0};

    const std::uint64_t row_ends = delimiters & breaks;
    std::uint32_t* const after_ends = next_end + std::popcount(row_ends);
    std::uint64_t ends = row_ends;
    do {
      *next_end++ = static_cast<std::uint32_t>(next_entry - entries) +
                    std::popcount(delimiters & (ends - 1) & ~ends);
      ends &= ends - 1;
    } while (ends != 0);
    next_end = after_ends;
    next_entry = list_bits(delimiters, static_cast<std::uint32_t>(block * width), next_entry);
    if (irregular != 0 || (block > last_block && row_ends != 0)) break;
  }
  run_length_ = next_end - row_ends_.get();
}

const SplitPiece& PieceSplitter::split(const Bytes& text, std::size_t start, std::size_t end,
                                       bool is_last) {
  text_ = text.view();
  end_ = std::min(end, text_.size());
  is_last_ = is_last;
  copies_.clear();
  piece_ = {.end = start};
  if (!has_more()) return piece_;
  piece_.is_ascii = mark_syntax(text_, layout_.dialect, marks_);
  while (has_more()) {
    run_with_best_instructions([&] { find_delimiters(); });
    take_plain_rows();
    if (has_more()) take_any_row();
  }
  if (piece_.row_count > 0 && !piece_.fault && !piece_.is_cut) {
    split_row(text_, last_row_start_, layout_.dialect, row_);
    if (looks_like_total(row_.cells[0])) piece_.total_line = lines_[piece_.row_count - 1];
  }
  return piece_;
}

RowBatch PieceSplitter::take_batch(std::size_t index, std::uint64_t lines_before) {
  const std::span lines(lines_.data(), piece_.row_count);
  for (std::uint64_t& line : lines) line += lines_before;
  RowBatch batch{.index = index, .lines = lines, .may_hold_nul = false};
  for (std::size_t i = 0; i < wanted_.size(); ++i) {
    batch.columns.emplace_back(cells_.data() + i * lines_.size(), piece_.row_count);
  }
  return batch;
}

void PieceSplitter::take_plain_rows() {
  make_room(run_length_);
  std::span<const std::uint32_t> row_ends(row_ends_.get(), run_length_);
  // A line feed may follow in the part that was not read.
  if (!row_ends.empty() && !is_last_ && delimiters_[row_ends.back()] + 1 == text_.size()) {
    row_ends = row_ends.first(row_ends.size() - 1);
  }
  for (std::size_t row = 0; row < row_ends.size() && has_more(); ++row) {
    row = take_ordinary_rows(row_ends, row);
    if (row < row_ends.size() && has_more()) take_any_row();
  }
}

/// Returns the first row, from `row` on, that it has not taken.
std::size_t PieceSplitter::take_ordinary_rows(std::span<const std::uint32_t> row_ends,
                                              std::size_t row) {
  const char* const text = text_.data();
  const std::size_t width = layout_.header.size();
  const std::size_t end = end_;
  const bool has_margins = !layout_.margins.empty();
  const std::size_t named = last_named_.value_or(0);
  const std::size_t name_size = last_named_ ? layout_.header[named].size() : max_line_bytes;
  const char initial = last_named_ ? layout_.header[named].front() : '\0';
  std::uint32_t* const entries = delimiters_.get();
  std::uint64_t* const lines = lines_.data() + piece_.row_count;
  std::size_t start = piece_.end;
  std::size_t line = piece_.line_count;
  std::size_t taken = 0;
  RowTraits traits = piece_.traits;
  const std::span<const std::uint32_t> wanted = wanted_;
  const std::size_t column_size = lines_.size();
  const std::size_t first_row = piece_.row_count;
  Cell* const cells = cells_.data();
  const std::uint32_t quote_size = layout_.dialect.quoting == Quoting::none ? 0 : 1;
  const std::uint32_t null_size = empty_is_null_ ? 0 : ~std::uint32_t{0};
  std::size_t last_start = last_row_start_;
  for (std::uint32_t first = row == 0 ? 0 : row_ends[row - 1]; row < row_ends.size() && start < end;
       first = row_ends[row++]) {
    // Cell i lies between bounds i and i + 1.
    std::uint32_t* const bounds = entries + first;
    const std::size_t count = row_ends[row] - first;
    const std::uint32_t line_end = bounds[count];
    bounds[0] = static_cast<std::uint32_t>(start - 1);
    const bool ends_empty = line_end == bounds[count - 1] + 1;
    const bool has_spare = count == width + 1 && ends_empty;
    if (count != width && !has_spare) break;
    const char letter = text[bounds[named] + 1];
    const bool is_suspect = has_margins || bounds[1] == start ||
                            static_cast<signed char>(text[start]) <= ' ' ||
                            ((letter == initial || letter == '"') &&
                             bounds[named + 1] - bounds[named] - 1 - name_size <= 2);
    if (is_suspect && needs_a_closer_look(bounds)) break;
    lines[taken] = ++line;
    std::size_t place = first_row + taken++;
    for (const std::uint32_t column : wanted) {
      const std::uint32_t from = bounds[column] + 1;
      const std::uint32_t size = bounds[column + 1] - from;
      const std::uint32_t skipped = (text[from] == '"' ? 1 : 0) & quote_size;
      cells[place] = {text + from + skipped, size - 2 * skipped, size == null_size};
      place += column_size;
    }
    last_start = start;
    traits.note(has_spare ? RowTrait::spare_separator : RowTrait::exact_width, line);
    if (ends_empty && !has_spare) traits.note(RowTrait::empty_last_cell, line);
    start = line_end + (text[line_end] == '\r' && text[line_end + 1] == '\n' ? 2 : 1);
  }
  piece_.end = start;
  piece_.line_count = line;
  piece_.row_count += taken;
  piece_.traits = traits;
  last_row_start_ = last_start;
  return row;
}

/// Whether the row may be blank, repeat the header, or have a byte-order mark or text in a margin.
bool PieceSplitter::needs_a_closer_look(const std::uint32_t* bounds) const {
  const auto written = [&](std::size_t cell) {
    const std::uint32_t start = bounds[cell] + 1;
    return std::string_view(text_.data() + start, bounds[cell + 1] - start);
  };
  for (const std::size_t cell : layout_.margins) {
    if (!written(cell).empty()) return true;
  }
  if (last_named_) {
    const std::string& name = layout_.header[*last_named_];
    const std::string_view cell = written(*last_named_);
    // Empty cells are safe to look into: a delimiter and the padding follow.
    const char* const letters = cell.data() + (*cell.data() == '"' ? 1 : 0);
    if (letters[0] == name[0] && cell.size() >= name.size() && cell.size() <= name.size() + 2 &&
        cell.find(name) != std::string_view::npos) {
      return true;
    }
  }
  const std::string_view first = written(0);
  if (!first.empty() && static_cast<signed char>(first[0]) > ' ') return false;
  if (first.starts_with("\ufeff")) return true;
  for (std::size_t cell = 0; cell < layout_.header.size(); ++cell) {
    if (!written(cell).empty() && leading_space(written(cell)) == 0) return false;
  }
  return true;
}

void PieceSplitter::take_any_row() {
  const std::size_t start = piece_.end;
  split_row(text_, start, layout_.dialect, row_);
  piece_.is_cut = row_.touches_end && !is_last_;
  piece_.fault = row_.fault;
  if (piece_.is_cut || piece_.fault) return;
  const std::size_t line = piece_.line_count + 1;
  const std::string_view written = text_.substr(start, row_.end - start);
  if (row_.is_blank) {
    if (row_.cells.size() > 1) piece_.traits.note(RowTrait::empty_cells, line);
  } else {
    if (!check_width()) return;
    note_quoting(written);
    const auto is_name = [](const std::string& cell, const std::string& name) {
      return trimmed(cell) == name;
    };
    if (last_named_ && std::ranges::equal(row_.cells, layout_.header, is_name)) {
      piece_.traits.note(RowTrait::repeats_header, line);
    }
    std::string& copy = copies_.emplace_back();
    for (const std::uint32_t cell : wanted_) copy += row_.cells[cell];
    copy.append(Cell::padding, '\0');
    make_room(run_length_ + 1);
    const char* next = copy.data();
    for (std::size_t i = 0; i < wanted_.size(); ++i) {
      const auto size = static_cast<std::uint32_t>(row_.cells[wanted_[i]].size());
      cells_[i * lines_.size() + piece_.row_count] = {
          next, size, empty_is_null_ && size == 0 && !row_.is_quoted[wanted_[i]]};
      next += size;
    }
    lines_[piece_.row_count++] = line;
    last_row_start_ = start;
  }
  piece_.line_count += std::max<std::size_t>(line_number(written, written.size()) - 1, 1);
  piece_.end = row_.end;
}

/// Brings the row to the header's width, or sets the fault.
bool PieceSplitter::check_width() {
  const std::size_t width = layout_.header.size();
  const std::size_t count = row_.cells.size();
  const auto is_absent = [&](std::size_t cell) {
    return row_.cells[cell].empty() && !row_.is_quoted[cell];
  };
  std::size_t needed = count;
  while (needed > width && is_absent(needed - 1)) --needed;
  if (needed > width || count < layout_.fewest_cells) {
    piece_.fault = {row_.start, uneven_row_cause(count, layout_)};
    return false;
  }
  const std::size_t line = piece_.line_count + 1;
  piece_.traits.note(count > width ? RowTrait::spare_separator : RowTrait::exact_width, line);
  if (count == width && is_absent(width - 1)) piece_.traits.note(RowTrait::empty_last_cell, line);
  row_.cells.resize(width);
  row_.is_quoted.resize(width);
  for (const std::size_t cell : layout_.margins) {
    if (row_.cells[cell].empty()) continue;
    piece_.fault = {
        row_.start,
        fmt::format("column {} has a value here, but no name, and no place in the query",
                    cell + 1)};
    return false;
  }
  return true;
}

void PieceSplitter::note_quoting(std::string_view written) {
  if (layout_.dialect.quoting != Quoting::doubled) return;
  const std::size_t line = piece_.line_count + 1;
  if (written.find("\\\"") != std::string_view::npos) {
    piece_.traits.note(RowTrait::backslash_before_quote, line);
  }
  std::size_t rows = 0;
  for (std::size_t start = 0, end = 0; start < written.size(); start = end) {
    end = next_line(written, start);
    const std::string_view part = written.substr(start, end - start);
    if (trimmed(part).empty()) continue;
    const std::size_t cells = std::ranges::count(part, layout_.dialect.separator) + 1;
    if (cells < layout_.header.size()) return;
    ++rows;
  }
  if (rows > 1) piece_.traits.note(RowTrait::rows_in_quotes, line);
}

void PieceSplitter::make_room(std::size_t more_rows) {
  const std::size_t needed = piece_.row_count + more_rows;
  if (needed <= lines_.size()) return;
  const std::size_t rows = needed + needed / 4;
  std::vector<Cell> larger(wanted_.size() * rows);
  for (std::size_t i = 0; i < wanted_.size(); ++i) {
    std::copy_n(cells_.data() + i * lines_.size(), piece_.row_count, larger.data() + i * rows);
  }
  cells_ = std::move(larger);
  lines_.resize(rows);
}

}  // namespace certus
