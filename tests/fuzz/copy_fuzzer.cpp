// The rows that PostgreSQL and DuckDB send.

#include "solver/sources/postgres/copy_rows.hpp"
#include "tests/fuzz/fuzzer.hpp"
#include "tests/fuzz/source_cells.hpp"

void certus::fuzz(std::string_view input) {
  const auto read = [](std::string_view rest, std::size_t step) {
    const auto next = [&](std::string& text) {
      const std::string_view piece = rest.substr(0, step);
      rest.remove_prefix(piece.size());
      text += piece;
      return !piece.empty();
    };
    SourceCells cells;
    scan_copy_rows(next, 2, [&](const RowBatch& batch) { cells.add(batch); }, "t", {});
    return cells.rows;
  };
  const auto rows = unless_refused([&] { return read(input, 7); });
  if (!rows) return;
  std::string written;
  for (const auto& row : *rows) {
    for (const auto& cell : row) {
      if (!cell) written += "\\N";
      for (const char byte : cell.value_or("")) {
        written += byte == '\\'   ? "\\\\"
                   : byte == '\t' ? "\\t"
                   : byte == '\n' ? "\\n"
                                  : std::string(1, byte);
      }
      written += &cell == &row.back() ? '\n' : '\t';
    }
  }
  expect(read(written, 1000) == *rows, "what is written reads back the same");
}
