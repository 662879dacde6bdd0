#include "solver/sources/tables/table_row.hpp"

#include <fmt/core.h>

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

/// Moves `next` from the opening quote past the closing one. False if there is none.
bool take_quoted_cell(std::string_view text, std::size_t& next, std::string& cell) {
  while (true) {
    const std::size_t quote = text.find('"', next + 1);
    if (quote == std::string_view::npos) return false;
    cell += text.substr(next + 1, quote - next - 1);
    next = quote + 1;
    if (next == text.size() || text[next] != '"') return true;
    cell += '"';
  }
}

}  // namespace

void split_row(std::string_view text, std::size_t start, Dialect dialect, TableRow& row) {
  const std::string_view window = text.substr(0, start + max_line_bytes + 1);
  const auto ends_cell = [&](std::size_t i) {
    return i == window.size() || window[i] == dialect.separator || ends_line(window[i]);
  };
  const auto skip_spaces = [&](std::size_t i) {
    while (!ends_cell(i) && window[i] == ' ') ++i;
    return i;
  };
  row.start = start;
  row.cells.clear();
  row.is_blank = true;
  row.fault.reset();
  std::size_t next = start;
  for (;; ++next) {
    std::string& cell = row.cells.emplace_back();
    if (const std::size_t open = skip_spaces(next); !ends_cell(open) && window[open] == '"') {
      row.is_blank = false;
      next = open;
      if (!take_quoted_cell(window, next, cell)) {
        row.fault = {open, "a quote that opens a cell on this line is not closed"};
      } else if (next = skip_spaces(next); !ends_cell(next)) {
        row.fault = {open, "a cell goes on after its closing quote; a quote within quotes is \"\""};
      }
      if (dialect.ends_rows_with_return) unify_line_breaks(cell);
    } else {
      const std::size_t first = next;
      while (!ends_cell(next)) ++next;
      cell = window.substr(first, next - first);
      row.is_blank = row.is_blank && trimmed(cell).empty();
    }
    if (next - start > max_line_bytes) row.fault = {start, long_line_cause()};
    if (row.cells.size() > max_table_columns) {
      row.fault = {start, fmt::format("a table may have at most {} columns", max_table_columns)};
    }
    if (row.fault || next == window.size() || ends_line(window[next])) break;
  }
  row.end = next_line(text, row.fault ? start : next);
}

std::size_t next_line(std::string_view text, std::size_t position) {
  while (position < text.size() && !ends_line(text[position])) ++position;
  return std::min(text.size(), position + (text.substr(position).starts_with("\r\n") ? 2 : 1));
}

}  // namespace certus
