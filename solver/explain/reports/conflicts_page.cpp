#include "solver/explain/reports/conflicts_page.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include "solver/base/stage.hpp"
#include "solver/base/words.hpp"
#include "solver/explain/reports/key_rows.hpp"

namespace certus {
namespace {

struct RankedViolation {
  std::size_t versions = 0;
  std::size_t rows = 0;
  std::size_t table = 0;
  ViolationId id{};
};

std::vector<RankedViolation> worst_violations(const KeyViolations& violations, std::size_t top) {
  std::vector<RankedViolation> ranked;
  for (std::size_t table = 0; table < violations.tables.size(); ++table) {
    const auto& rows = violations.tables[table].rows;
    for (const ViolationId id : rows.ids()) {
      const std::size_t last = std::ranges::max(rows[id], {}, &ViolatingRow::version).version;
      ranked.push_back({last + 1, rows[id].size(), table, id});
    }
  }
  const auto end = ranked.begin() + static_cast<std::ptrdiff_t>(std::min(top, ranked.size()));
  std::ranges::partial_sort(ranked, end, [](const RankedViolation& a, const RankedViolation& b) {
    return std::tie(b.versions, b.rows, a.table, a.id) <
           std::tie(a.versions, a.rows, b.table, b.id);
  });
  ranked.erase(end, ranked.end());
  return ranked;
}

std::size_t add_totals(html::Page& page, const KeyViolations& violations) {
  std::size_t conflicts = 0;
  std::size_t keys = 0;
  std::size_t rows_in_conflict = 0;
  std::size_t rows = 0;
  std::size_t repeats = 0;
  for (const TableViolations& table : violations.tables) {
    conflicts += table.rows.size();
    keys += table.key_count;
    rows_in_conflict += table.rows.items().size();
    rows += table.row_count;
    repeats += table.repeat_count;
  }
  page.figures(std::array<html::Figure, 3>{{
      {with_commas(conflicts), "of " + counted(keys, "key") + " in conflict"},
      {with_commas(rows_in_conflict), "of " + counted(rows, "row") + " involved"},
      {with_commas(repeats), repeats == 1 ? "exact repeat" : "exact repeats"},
  }});
  return conflicts;
}

void add_table_list(html::Page& page, std::span<const TableViolations> tables) {
  constexpr std::size_t most_tables = 100;
  const auto number = [](std::size_t count) {
    return html::Cell::of(with_commas(count), html::Cell::Style::number);
  };
  std::vector<html::Row> rows;
  for (const TableViolations& found : tables.first(std::min(tables.size(), most_tables))) {
    std::string key;
    for (const std::size_t column : *found.table.key) {
      key += (key.empty() ? "" : ", ") + found.table.columns[column].name;
    }
    rows.push_back({html::Cell::of(found.table.name), html::Cell::of(key),
                    number(found.rows.size()), number(found.key_count), number(found.row_count)});
  }
  page.table(std::array<std::string, 5>{"table", "key", "in conflict", "keys", "rows"}, rows);
  note_left_out(page, tables.size() - rows.size(), "table");
}

}  // namespace

std::string conflicts_page(const KeyViolations& violations, std::size_t top) {
  const Stage stage("report");
  html::Page page("Conflicts in the data");
  page.paragraph(
      "A key should name one row. It is in conflict when rows share it and disagree. Exact repeats "
      "agree, and are no conflict.");
  const std::size_t conflicts = add_totals(page, violations);
  add_table_list(page, violations.tables);
  if (conflicts == 0) {
    page.paragraph("No key is in conflict.");
  } else {
    std::vector<ConflictCounts> counts;
    for (const TableViolations& table : violations.tables) counts.push_back(count_conflicts(table));
    page.heading("Which columns disagree");
    add_conflict_chart(page, counts);
    page.heading("The keys in conflict");
    page.paragraph(
        "Those with most versions come first. Cells that differ are marked, except for the one "
        "value that most rows have.");
    const auto worst = worst_violations(violations, top);
    for (const RankedViolation& violation : worst) {
      KeyRows key = key_rows(violations.tables[violation.table], violation.id);
      const std::string size = size_text(key);
      add_key_rows(page, std::move(key), size);
    }
    note_left_out(page, conflicts - worst.size(), "key", "certus conflicts --csv lists them all.");
  }
  add_signature(page);
  return std::move(page).finish();
}

}  // namespace certus
