#include <fmt/core.h>

#include <map>
#include <mutex>

#include "solver/base/parallel.hpp"
#include "solver/files/atomic_file.hpp"
#include "solver/files/utf8.hpp"
#include "solver/sources/tables/table_scan.hpp"
#include "tests/support/loading.hpp"

namespace certus::test::io {
namespace {

/// Its line, then its cells, with "NULL" for a null.
using ScannedRow = std::pair<std::uint64_t, Texts>;

std::string written_cell(const std::string& text, Quoting quoting, Random& random) {
  const bool is_special = text.find_first_of(",\"\\\r\n") != std::string::npos;
  if (quoting == Quoting::none) {
    std::string bare = text;
    std::erase_if(bare, [](char byte) { return byte == ',' || byte == '\r' || byte == '\n'; });
    return bare;
  }
  if (!is_special && random.chance(0.8)) return text;
  return '"' +
         (quoting == Quoting::doubled ? replaced(text, "\"", "\"\"")
                                      : replaced(replaced(text, "\\", "\\\\"), "\"", "\\\"")) +
         '"';
}

std::string random_table(Quoting quoting, std::size_t bytes, Random& random) {
  const std::string line_end = random.pick(Texts{"\n", "\r\n", "\r"});
  const double awkward_share = random.pick(std::vector{0.002, 0.5});
  std::string text = "k,v,w" + line_end;
  while (text.size() < bytes) {
    for (const char* end : {",", ",", line_end.c_str()}) {
      std::string cell =
          random.chance(awkward_share) ? awkward_text(random) : std::string(random.below(40), 'x');
      // Longer than a piece, and than what is read beyond one.
      if (random.chance(0.0001)) cell = replaced(std::string(20'000, '.'), ".", "a,b\n");
      text += written_cell(cell, quoting, random) + end;
    }
    if (random.chance(0.01)) text += line_end;
  }
  if (random.chance(0.5)) text.resize(text.size() - line_end.size());
  return text;
}

std::vector<ScannedRow> rows_by_full_grammar(std::string_view text, const TableLayout& layout) {
  std::vector<ScannedRow> rows;
  TableRow row;
  std::uint64_t line = layout.body_line;
  for (row.end = layout.body; row.end < text.size();) {
    split_row(text, row.end, layout.dialect, row);
    REQUIRE_FALSE(row.fault);
    const auto cell = [&](std::size_t i) {
      return row.cells[i].empty() && !row.is_quoted[i] ? "NULL" : row.cells[i];
    };
    if (!row.is_blank) rows.push_back({line, {cell(2), cell(0)}});
    line += line_number(text.substr(row.start), row.end - row.start) - 1;
  }
  return rows;
}

std::vector<ScannedRow> rows_by_scan(TableText& text, const TableLayout& layout,
                                     const ReadContext& context) {
  std::map<std::size_t, std::vector<ScannedRow>> batches;
  std::mutex mutex;
  const auto collect = [&](const RowBatch& batch) {
    const std::scoped_lock lock(mutex);
    for (std::size_t row = 0; row < batch.row_count(); ++row) {
      Texts cells;
      for (const auto& column : batch.columns)
        cells.emplace_back(column[row].is_null ? "NULL" : column[row].text());
      batches[batch.index].emplace_back(batch.lines[row], cells);
    }
  };
  scan_table(text, layout, {.columns = {2, 0}, .empty_is_null = true}, collect, context);
  std::vector<ScannedRow> rows;
  for (std::size_t i = 0; i < batches.size(); ++i)
    rows.insert(rows.end(), batches.at(i).begin(), batches.at(i).end());
  return rows;
}

}  // namespace

TEST_CASE("a streamed table has the rows and lines of the full grammar", "[io][table]") {
  const Workspace workspace;
  const LoadOptions options{.separator = ',', .skip_lines = 0};
  const Budget budget;
  Texts warnings;
  const ReadContext context{options, budget, warnings};
  for (std::uint64_t seed = 0; seed < 36; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Quoting quoting =
        std::array{Quoting::doubled, Quoting::backslash, Quoting::none}[seed % 3];
    const std::string table = random_table(quoting, seed < 18 ? 2000 : 300'000, random);
    const std::string path = workspace.path(seed % 4 == 0 ? "t.csv.gz" : "t.csv");
    AtomicFile file(path);
    file.stream() << table;
    file.commit();
    TableText text(path, seed % 4 == 1 ? std::optional(Bytes(table)) : std::nullopt, context);
    const TableLayout layout = find_layout(text, quoting, {}, context);
    set_job_count(1 + seed % 5);
    CHECK((rows_by_scan(text, layout, context) == rows_by_full_grammar(table, layout)));
  }
  set_job_count(0);
}

TEST_CASE("the marks of a table do not depend on the instructions", "[io][table]") {
  Random random(1);
  std::vector<SyntaxMarks> portable;
  std::vector<SyntaxMarks> best;
  for (int round = 0; round < 300; ++round) {
    std::string text;
    for (std::size_t count = random.below(40); count > 0; --count) text += awkward_text(random);
    const Dialect dialect{';', static_cast<Quoting>(round % 3)};
    REQUIRE(mark_syntax(text, dialect, portable, Instructions::portable) ==
            std::ranges::all_of(text, is_ascii));
    REQUIRE(mark_syntax(text, dialect, best) == std::ranges::all_of(text, is_ascii));
    REQUIRE((portable == best));
  }
}

TEST_CASE("of many faults the first is reported, on any number of threads", "[io][table]") {
  const std::string rows = replaced(std::string(50'000, '.'), ".", "a,b\n");
  for (const std::size_t jobs : {1, 4, 0}) {
    set_job_count(jobs);
    CHECK_THROWS_WITH(load_csv("R(x | y)", fmt::format("k,v\n{0}c\n{0}d,e,f\n{0}", rows)),
                      has_text("t.csv:50002: this row has 1 cell"));
  }
}

TEST_CASE("a file that changes between two scans is refused", "[io][table]") {
  const Workspace workspace;
  const Instance instance =
      load_files("R(x | y)", {workspace.write("R.csv", "k,v\na,b\n")}, {.keep_origins = true});
  const auto rows = instance.origins->rows(FactId{0});
  CHECK(instance.origins->read_rows(rows) == std::vector<ShownRow>{{"a", "b"}});
  static_cast<void>(workspace.write("R.csv", "k,v\na,other\n"));
  CHECK_THROWS_WITH(instance.origins->read_rows(rows),
                    has_text("the file changed while it was read"));
}

}  // namespace certus::test::io
