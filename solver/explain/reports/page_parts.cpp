#include "solver/explain/reports/page_parts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "solver/base/version.hpp"
#include "solver/base/words.hpp"
#include "solver/explain/reports/key_rows.hpp"

namespace certus {
namespace {

using Style = html::Cell::Style;

constexpr std::size_t most_versions_shown = 12;
constexpr std::size_t most_columns_shown = 20;

html::Cell number_cell(std::size_t number) {
  return html::Cell::of(with_commas(number), Style::number);
}

bool has_commonest(std::span<const Version> values) {
  return values.size() == 1 || values[0].places.size() > values[1].places.size();
}

void add_versions(html::Page& page, const KeyRows& key) {
  // A narrow table is shown whole, so that its reader knows the row.
  const bool shows_all = key.columns.size() - key.key_length <= 6;
  std::vector<std::size_t> columns;
  for (std::size_t column = key.key_length; column < key.columns.size(); ++column) {
    if (shows_all || std::ranges::count(key.differing, column) > 0) columns.push_back(column);
  }
  const std::size_t column_count = columns.size();
  columns.resize(std::min(column_count, most_columns_shown));

  std::vector<std::string> header{"rows"};
  std::vector<html::Row> rows(std::min(key.versions.size(), most_versions_shown));
  for (std::size_t i = 0; i < rows.size(); ++i) {
    rows[i].push_back(number_cell(key.versions[i].places.size()));
  }
  for (const std::size_t column : columns) {
    header.push_back(key.columns[column]);
    const bool differs = std::ranges::count(key.differing, column) > 0;
    const auto values = column_versions(key, column);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const auto& value = key.versions[i].values[column];
      const bool is_odd = differs && (!has_commonest(values) || value != values[0].values[0]);
      rows[i].push_back(html::Cell::of(shown_cell(value), is_odd ? Style::marked : Style::plain));
    }
  }
  header.emplace_back("where");
  for (std::size_t i = 0; i < rows.size(); ++i) {
    rows[i].push_back(html::Cell::of(places_text(key.versions[i].places), Style::faint));
  }
  page.table(header, rows);
  note_left_out(page, key.versions.size() - rows.size(), "version");
  note_left_out(page, column_count - columns.size(), "differing column");
}

void add_by_column(html::Page& page, const KeyRows& key) {
  constexpr std::size_t most_values = 3;
  const auto columns =
      std::span(key.differing).first(std::min(key.differing.size(), most_columns_shown));
  std::vector<html::Row> rows;
  for (const std::size_t column : columns) {
    const auto values = column_versions(key, column);
    const std::size_t count = values.size() <= most_values + 1 ? values.size() : most_values;
    for (std::size_t i = 0; i < count; ++i) {
      const bool is_odd = i > 0 || !has_commonest(values);
      rows.push_back(
          {html::Cell::of(i == 0 ? key.columns[column] : ""), number_cell(values[i].places.size()),
           html::Cell::of(shown_cell(values[i].values[0]), is_odd ? Style::marked : Style::plain),
           html::Cell::of(places_text(values[i].places), Style::faint)});
    }
    if (count == values.size()) continue;
    const std::string rest = "and " + counted(values.size() - count, "more value");
    rows.push_back({html::Cell::of(""), html::Cell::of(""), html::Cell::of(rest, Style::faint),
                    html::Cell::of("")});
  }
  page.table(std::array<std::string, 4>{"column", "rows", "value", "where"}, rows);
  note_left_out(page, key.differing.size() - columns.size(), "differing column");
}

}  // namespace

void add_conflict_chart(html::Page& page, std::span<const ConflictCounts> tables) {
  constexpr std::size_t most_tables = 30;
  std::vector<const ConflictCounts*> ranked;
  for (const ConflictCounts& table : tables) {
    if (table.keys > 0) ranked.push_back(&table);
  }
  std::ranges::stable_sort(ranked, [](const auto* a, const auto* b) { return a->keys > b->keys; });
  const std::size_t table_count = ranked.size();
  ranked.resize(std::min(table_count, most_tables));
  std::vector<html::Row> rows;
  std::size_t hidden_columns = 0;
  const auto add_bar = [&](std::string_view table, html::Cell column, std::size_t keys) {
    const double length = static_cast<double>(keys) / static_cast<double>(ranked[0]->keys);
    rows.push_back(
        {html::Cell::of(table), std::move(column), number_cell(keys), html::Cell::bar(0, length)});
  };
  for (const ConflictCounts* table : ranked) {
    const std::size_t count = std::min(table->columns.size(), most_columns_shown);
    hidden_columns += table->columns.size() - count;
    if (count != 1) add_bar(table->table, html::Cell::of("any", Style::faint), table->keys);
    for (const auto& [column, keys] : std::span(table->columns).first(count)) {
      add_bar(count == 1 ? table->table : "", html::Cell::of(column), keys);
    }
  }
  page.table(std::array<std::string, 4>{"table", "column", "keys", ""}, rows);
  note_left_out(page, table_count - ranked.size(), "table");
  note_left_out(page, hidden_columns, "column");
}

void add_key_rows(html::Page& page, KeyRows key, std::string_view remark) {
  page.subheading(key_title(key), remark);
  sort_versions(key.versions);
  (reads_by_column(key) ? add_by_column : add_versions)(page, key);
}

void note_left_out(html::Page& page, std::size_t count, std::string_view noun,
                   std::string_view remedy) {
  if (count == 0) return;
  page.note(fmt::format("Left out: {}. {}", counted(count, fmt::format("more {}", noun)), remedy));
}

void add_signature(html::Page& page) {
  page.note(fmt::format("Made by Certus {}.", version_text()));
}

}  // namespace certus
