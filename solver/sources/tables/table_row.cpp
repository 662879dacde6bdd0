#include "solver/sources/tables/table_row.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "solver/files/limits.hpp"
#include "solver/files/utf8.hpp"

namespace certus {
namespace {

bool ends_line(char byte) { return byte == '\n' || byte == '\r'; }

void unify_line_breaks(std::string& cell) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < cell.size(); ++i) {
    if (cell[i] == '\r' && cell[i + 1] == '\n') continue;
    cell[kept++] = cell[i] == '\r' ? '\n' : cell[i];
  }
  cell.resize(kept);
}

class CellTaker {
 public:
  CellTaker(std::string_view text, Dialect dialect) : text_(text), dialect_(dialect) {}

  [[nodiscard]] bool ends_cell(std::size_t i) const {
    return i == text_.size() || text_[i] == dialect_.separator || ends_line(text_[i]);
  }

  [[nodiscard]] std::size_t skip_spaces(std::size_t i) const {
    while (!ends_cell(i) && text_[i] == ' ') ++i;
    return i;
  }

  [[nodiscard]] bool opens_quote(std::size_t i) const {
    return dialect_.quoting != Quoting::none && !ends_cell(i) && text_[i] == '"';
  }

  /// Moves `next` from the opening quote past the closing one. False if there is none.
  bool take_quoted(std::size_t& next, std::string& cell) const {
    for (std::size_t from = next + 1;;) {
      const std::size_t stop = dialect_.quoting == Quoting::backslash
                                   ? text_.find_first_of("\"\\", from)
                                   : text_.find('"', from);
      if (stop == std::string_view::npos) return false;
      cell += text_.substr(from, stop - from);
      from = stop + 1;
      if (text_[stop] == '\\') {
        cell += escapes(stop) ? text_[from++] : '\\';
      } else if (from < text_.size() && text_[from] == '"') {
        cell += text_[from++];
      } else {
        next = from;
        return true;
      }
    }
  }

  void take_bare(std::size_t& next, std::string& cell) const {
    std::size_t first = next;
    for (; !ends_cell(next); ++next) {
      if (!escapes(next)) continue;
      cell += text_.substr(first, next - first);
      first = ++next;
      if (text_.substr(next).starts_with("\r\n")) ++next;
    }
    cell += text_.substr(first, next - first);
  }

 private:
  /// Before any other character a backslash stands for itself, so that `\N` and paths survive.
  [[nodiscard]] bool escapes(std::size_t i) const {
    return dialect_.quoting == Quoting::backslash && text_[i] == '\\' && i + 1 < text_.size() &&
           (text_[i + 1] == '"' || text_[i + 1] == '\\' || ends_cell(i + 1));
  }

  std::string_view text_;
  Dialect dialect_;
};

}  // namespace

void split_row(std::string_view text, std::size_t start, Dialect dialect, TableRow& row) {
  constexpr std::string_view byte_order_mark = "\ufeff";
  const std::string_view window = text.substr(0, start + max_line_bytes + 1);
  const CellTaker taker(window, dialect);
  row.start = start;
  row.cells.clear();
  row.is_quoted.clear();
  row.is_blank = true;
  row.fault.reset();
  bool is_unclosed = false;
  std::size_t next = start;
  if (window.substr(next).starts_with(byte_order_mark)) next += byte_order_mark.size();
  for (;; ++next) {
    std::string& cell = row.cells.emplace_back();
    const std::size_t open = taker.skip_spaces(next);
    row.is_quoted.push_back(taker.opens_quote(open));
    if (row.is_quoted.back()) {
      row.is_blank = false;
      next = open;
      is_unclosed = !taker.take_quoted(next, cell);
      if (is_unclosed) {
        row.fault = {open,
                     "a quote that opens a cell on this line is not closed; if quotes are "
                     "ordinary characters here, use --quoting none"};
      } else if (next = taker.skip_spaces(next); !taker.ends_cell(next)) {
        row.fault = {open,
                     "a cell goes on after its closing quote; a quote within quotes is \"\", "
                     "unless --quoting is backslash or none",
                     true};
      }
    } else {
      taker.take_bare(next, cell);
      row.is_blank = row.is_blank && trimmed(cell).empty();
    }
    if (dialect.ends_rows_with_return) unify_line_breaks(cell);
    if (next - start > max_line_bytes) row.fault = {start, long_line_cause()};
    if (row.cells.size() > max_table_columns) {
      row.fault = {start, fmt::format("a table may have at most {} columns", max_table_columns)};
    }
    if (row.fault || next == window.size() || ends_line(window[next])) break;
  }
  row.end = next_line(text, row.fault ? start : next);
  row.touches_end = window.size() == text.size() && (is_unclosed || row.end == text.size());
  row.touches_end = row.touches_end || (!row.fault && row.end == text.size());
}

std::size_t next_line(std::string_view text, std::size_t position) {
  while (position < text.size() && !ends_line(text[position])) ++position;
  return std::min(text.size(), position + (text.substr(position).starts_with("\r\n") ? 2 : 1));
}

}  // namespace certus
