#include "tests/support/random_tables.hpp"

#include <algorithm>
#include <map>

namespace certus::test {
namespace {

std::vector<std::string> cell_choices(const std::string& type) {
  if (type == "numeric(6,2)") return {"1", "1.00", "2", "2.5", "2.50", "-0.75", "0", "10.25"};
  if (type == "numeric") return {"1.0", "2", "2.000", "2.5", "0.125", "-3", "12345.678"};
  if (type == "text") return {"a", "a", "b", "ab", "A", "", " a b", "é%", "1", "10", "a,\"b"};
  if (type == "date") return {"2024-01-31", "2024-02-29", "2024-02-29", "2023-12-31", "1969-07-20"};
  if (type == "timestamp") {
    return {"2024-01-31 00:00:00", "2024-02-29", "2024-02-29 23:59:59.5", "1969-07-20 20:17:00"};
  }
  if (type == "boolean") return {"t", "true", "f", "false"};
  return {"0", "1", "1", "2", "2", "3", "-1", "10"};
}

void fill_with_rows(DirtyTable& table, Random& random) {
  std::map<DirtyTable::Row, std::size_t> blocks_by_key;
  for (std::size_t count = random.chance(0.02) ? 0 : random.between(2, 5); count > 0; --count) {
    DirtyTable::Row row;
    // Most conflicts are in a few cells.
    const bool varies_last = !table.rows.empty() && random.chance(0.4);
    for (std::size_t i = 0; i < table.columns.size(); ++i) {
      const bool is_key = i < table.key_length;
      if (varies_last && (is_key || random.chance(0.6))) {
        row.push_back(table.rows.back()[i]);
      } else if (random.chance(is_key ? 0.05 : 0.12)) {
        row.emplace_back();
      } else {
        const auto choices = cell_choices(table.columns[i].second);
        row.emplace_back(choices[random.below(is_key ? 6 : choices.size())]);
      }
    }
    const DirtyTable::Row key(row.begin(), row.begin() + table.key_length);
    const bool is_alone =
        key.empty() || !std::ranges::all_of(key, [](const auto& cell) { return cell.has_value(); });
    table.blocks.push_back(is_alone ? table.rows.size()
                                    : blocks_by_key.emplace(key, table.rows.size()).first->second);
    table.rows.push_back(std::move(row));
  }
}

void list_repairs(DirtyTables& data) {
  data.repairs.assign(1, {});
  for (const DirtyTable& table : data.tables) data.repairs[0].emplace_back(table.rows.size());
  for (std::size_t t = 0; t < data.tables.size(); ++t) {
    const std::vector<std::size_t>& blocks = data.tables[t].blocks;
    for (std::size_t block = 0; block < blocks.size(); ++block) {
      if (blocks[block] != block) continue;
      decltype(data.repairs) extended;
      for (std::size_t row = 0; row < blocks.size(); ++row) {
        if (blocks[row] != block) continue;
        for (const auto& repair : data.repairs) extended.emplace_back(repair)[t][row] = true;
      }
      data.repairs = std::move(extended);
    }
  }
}

}  // namespace

std::string DirtyTable::csv() const {
  std::string text;
  for (const auto& column : columns) text += (text.empty() ? "" : ",") + column.first;
  for (const Row& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      text += i == 0 ? '\n' : ',';
      if (!row[i]) continue;
      const bool is_quoted = columns[i].second == "text";
      if (is_quoted) text += '"';
      for (const char byte : *row[i]) text.append(byte == '"' ? 2 : 1, byte);
      if (is_quoted) text += '"';
    }
  }
  return text + '\n';
}

std::string DirtyTables::schema() const {
  std::string text;
  for (const DirtyTable& table : tables) {
    std::string columns;
    std::string key;
    for (std::size_t i = 0; i < table.columns.size(); ++i) {
      columns += (i > 0 ? ", " : "") + table.columns[i].first + ' ' + table.columns[i].second;
      if (i < table.key_length) key += (i > 0 ? ", " : "") + table.columns[i].first;
    }
    text += "CREATE TABLE " + table.name + " (" + columns +
            (key.empty() ? "" : ", PRIMARY KEY (" + key + ')') + ");\n";
  }
  return text;
}

DirtyTables random_dirty_tables(Random& random) {
  constexpr std::size_t most_repairs = 12;
  DirtyTables data;
  do {
    data.tables = {
        {"r",
         {{"k", "integer"},
          {"a", "integer"},
          {"p", "numeric(6,2)"},
          {"x", "text"},
          {"d", "date"},
          {"f", "boolean"}},
         1},
        {"s",
         {{"k", "bigint"},
          {"j", "text"},
          {"b", "smallint"},
          {"q", "numeric"},
          {"y", "text"},
          {"m", "timestamp"}},
         2},
        {"t", {{"k", "integer"}, {"u", "numeric(6,2)"}, {"z", "text"}, {"e", "date"}}, 0}};
    for (DirtyTable& table : data.tables) fill_with_rows(table, random);
    // No row is all NULL, which a file would show as an empty row.
    for (DirtyTable& table : data.tables) {
      for (DirtyTable::Row& row : table.rows) {
        if (std::ranges::none_of(row, [](const auto& cell) { return cell.has_value(); }))
          row[2] = "1";
      }
    }
    list_repairs(data);
  } while (data.repairs.size() < 2 || data.repairs.size() > most_repairs);
  return data;
}

}  // namespace certus::test
