#include "solver/formats/csv_writer.hpp"

#include <algorithm>
#include <vector>

#include "solver/files/utf8.hpp"

namespace certus {
namespace {

bool is_formula(std::string_view cell) {
  if (cell.starts_with('\t') || cell.starts_with('\r')) return true;
  while (const std::size_t length = leading_space(cell)) cell.remove_prefix(length);
  if (cell.starts_with('=') || cell.starts_with('@')) return true;
  const bool has_sign = cell.starts_with('+') || cell.starts_with('-');
  return has_sign && cell.find_first_not_of("0123456789.", 1) != std::string_view::npos;
}

/// Every separator that a reader might guess is quoted, and so is what it might skip.
bool needs_csv_quotes(std::string_view cell) {
  const auto special = [](char byte) {
    return byte == ',' || byte == ';' || byte == '|' || byte == '"' || is_control(byte);
  };
  return std::ranges::any_of(cell, special) || trimmed(cell).size() != cell.size() ||
         cell.starts_with('#') || cell.starts_with("sep=");
}

}  // namespace

std::string format_csv_row(std::span<const std::string_view> cells, CsvCells mode) {
  // Without quotes, a row of empty cells would be skipped as an empty row.
  const bool all_empty = std::ranges::all_of(cells, &std::string_view::empty);
  std::string line;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (i > 0) line += ',';
    const bool quoted = all_empty || needs_csv_quotes(cells[i]);
    if (quoted) line += '"';
    if (mode == CsvCells::guarded && is_formula(cells[i])) line += '\'';
    for (const char byte : cells[i]) {
      if (byte == '"') line += '"';
      line += byte;
    }
    if (quoted) line += '"';
  }
  line += '\n';
  return line;
}

void CsvWriter::row(std::span<const std::string_view> cells) {
  out_ << format_csv_row(cells, mode_);
}

void CsvWriter::row(std::span<const std::string> cells) {
  row(std::vector<std::string_view>(cells.begin(), cells.end()));
}

}  // namespace certus
