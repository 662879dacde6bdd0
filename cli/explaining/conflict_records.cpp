// CSV and JSON: a record for each row, with its cells as they are written.

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "cli/explaining/conflict_output.hpp"
#include "solver/explain/reports/violations.hpp"
#include "solver/files/utf8.hpp"

namespace certus::cli {
namespace {

const std::string& column_name(const TableViolations& table, std::size_t position) {
  return table.table.columns[table.columns[position]].name;
}

/// The positions of the compared columns, in the order of the table.
std::vector<std::size_t> in_table_order(const TableViolations& table) {
  std::vector<std::size_t> positions(table.columns.size());
  std::iota(positions.begin(), positions.end(), 0);
  std::ranges::sort(positions, {}, [&](std::size_t position) { return table.columns[position]; });
  return positions;
}

std::vector<std::size_t> rows_by_version(std::span<const ViolatingRow> rows) {
  std::vector<std::size_t> counts(rows.size());
  for (const ViolatingRow& row : rows) ++counts[row.version];
  return counts;
}

/// A tree of JSON values for a million rows would take longer than finding them.
void append_json(std::string& json, std::optional<std::string_view> text) {
  if (!text) {
    json += "null";
    return;
  }
  json += '"';
  for (std::string_view rest = *text; !rest.empty();) {
    const auto is_special = [](char c) { return !is_ascii(c) || c < ' ' || c == '"' || c == '\\'; };
    const auto plain =
        static_cast<std::size_t>(std::ranges::find_if(rest, is_special) - rest.begin());
    json += rest.substr(0, plain);
    rest.remove_prefix(plain);
    if (rest.empty()) break;
    const std::size_t length = character_length(rest);
    if (is_ascii(rest[0])) {
      json += rest[0] < ' ' ? fmt::format("\\u{:04x}", static_cast<int>(rest[0]))
                            : std::string{'\\', rest[0]};
    } else {
      json += length == 0 ? "\ufffd" : rest.substr(0, length);
    }
    rest.remove_prefix(std::max<std::size_t>(1, length));
  }
  json += '"';
}

template <class Items, class Text>
void append_json_list(std::string& json, const Items& items, const Text& text_of) {
  json += '[';
  for (const auto& item : items) {
    if (json.back() != '[') json += ", ";
    append_json(json, text_of(item));
  }
  json += ']';
}

std::string table_json(const TableViolations& table) {
  std::string json = "    {\"table\": ";
  append_json(json, table.table.name);
  json += ", \"key\": ";
  append_json_list(
      json, *table.table.key, [&](std::size_t column) -> auto& {
        return table.table.columns[column].name;
      });
  json += ", \"columns\": ";
  append_json_list(
      json, in_table_order(table), [&](std::size_t position) -> auto& {
        return column_name(table, position);
      });
  json += fmt::format(
      R"(, "rows": {}, "keys": {}, "null_keys": {}, "repeats": {}, "conflicts": {}, "by_column": {{)",
      table.row_count, table.key_count, table.null_key_count, table.repeat_count,
      table.rows.size());
  for (const auto& [column, keys] : count_conflicts(table).columns) {
    if (json.back() != '{') json += ", ";
    append_json(json, column);
    json += fmt::format(": {}", keys);
  }
  return json + "}}";
}

void append_conflict_json(std::string& json, const TableViolations& table, ViolationId id,
                          std::span<const std::size_t> order) {
  const auto rows = table.rows[id];
  const auto first = table.cells(rows.front());
  json += "\n    {\"table\": ";
  append_json(json, table.table.name);
  json += ", \"key\": ";
  append_json_list(json, std::span(first).first(table.table.key->size()), std::identity{});
  json += ", \"columns\": ";
  append_json_list(
      json, table.differing[id], [&](std::size_t position) -> auto& {
        return column_name(table, position);
      });
  json += ", \"rows\": [";
  const auto counts = rows_by_version(rows);
  for (const ViolatingRow& row : rows) {
    json += &row == rows.data() ? "\n      {\"file\": " : ",\n      {\"file\": ";
    append_json(json, row.place.file);
    json += fmt::format(R"(, "line": {}, "version": {}, "count": {}, "values": )", row.place.line,
                        row.version + 1, counts[row.version]);
    const auto cells = table.cells(row);
    append_json_list(json, order, [&](std::size_t position) { return cells[position]; });
    json += '}';
  }
  json += "]}";
}

/// Tables share the columns of one name. Returns the place in `header` of each compared column.
std::vector<std::size_t> place_columns(const TableViolations& table,
                                       std::vector<std::string>& header, std::size_t first) {
  std::vector<std::size_t> places(table.columns.size());
  for (const std::size_t position : in_table_order(table)) {
    const std::string& name = column_name(table, position);
    std::size_t place = first;
    while (place < header.size() &&
           (header[place] != name || std::ranges::count(places, place) > 0)) {
      ++place;
    }
    if (place == header.size()) header.push_back(name);
    places[position] = place;
  }
  return places;
}

}  // namespace

void write_conflicts_json(std::ostream& out, const KeyViolations& violations, std::size_t top) {
  out << "{\n  \"tables\": [";
  const char* separator = "\n";
  for (const TableViolations& table : violations.tables) {
    out << std::exchange(separator, ",\n") << table_json(table);
  }
  out << "\n  ],\n  \"conflicts\": [";
  bool has_some = false;
  for (const TableViolations& table : violations.tables) {
    const auto order = in_table_order(table);
    write_each_violation(out, table, top, [&](ViolationId id, std::string& json) {
      if (has_some || raw(id) > 0) json += ',';
      append_conflict_json(json, table, id, order);
    });
    has_some = has_some || !table.rows.empty();
  }
  out << "\n  ]\n}\n";
}

void write_conflicts_csv(std::ostream& out, const KeyViolations& violations, std::size_t top,
                         CsvCells mode) {
  std::vector<std::string> header{"_table",   "_conflict", "_version", "_count",
                                  "_differs", "_file",     "_line"};
  const std::size_t own_columns = header.size();
  std::vector<std::vector<std::size_t>> places;
  places.reserve(violations.tables.size());
  for (const TableViolations& table : violations.tables) {
    places.push_back(place_columns(table, header, own_columns));
  }
  CsvWriter(out, mode).row(header);
  for (std::size_t index = 0; index < places.size(); ++index) {
    const TableViolations& table = violations.tables[index];
    write_each_violation(out, table, top, [&](ViolationId id, std::string& csv) {
      std::string differs;
      for (const std::size_t position : table.differing[id]) {
        differs.append(differs.empty() ? "" : ";").append(column_name(table, position));
      }
      const std::string number = std::to_string(raw(id) + 1);
      const auto counts = rows_by_version(table.rows[id]);
      std::vector<std::string_view> record;
      for (const ViolatingRow& row : table.rows[id]) {
        const std::string version = std::to_string(row.version + 1);
        const std::string count = std::to_string(counts[row.version]);
        const std::string line = std::to_string(row.place.line);
        record = {table.table.name, number, version, count, differs, row.place.file, line};
        record.resize(header.size());
        const auto cells = table.cells(row);
        for (std::size_t i = 0; i < cells.size(); ++i)
          record[places[index][i]] = cells[i].value_or("");
        csv += format_csv_row(record, mode);
      }
    });
  }
}

}  // namespace certus::cli
