#include "solver/query/schema/schema.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "certus/error.hpp"
#include "solver/files/utf8.hpp"
#include "solver/query/expressions/values.hpp"
#include "solver/query/schema/names.hpp"

namespace certus {
namespace {

/// Splits at the separators that stand outside double quotes.
std::vector<std::string_view> split_flag(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  bool is_quoted = false;
  std::size_t start = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '"') is_quoted = !is_quoted;
    if (is_quoted || text[i] != separator) continue;
    parts.push_back(text.substr(start, i - start));
    start = i + 1;
  }
  parts.push_back(text.substr(start));
  return parts;
}

std::string unquoted_name(std::string_view text) {
  text = trimmed(text);
  if (text.size() < 2 || text.front() != '"' || text.back() != '"') return std::string(text);
  std::string name;
  for (std::size_t i = 1; i + 1 < text.size(); i += text[i] == '"' ? 2 : 1) name += text[i];
  return name;
}

/// Where the entries that best match a table's name stand. Either name may lack its schema.
template <class Entry>
std::vector<std::size_t> entries_for_table(const std::vector<Entry>& entries,
                                           std::string Entry::*member, std::string_view table) {
  const auto bare = [](std::string_view name) { return name.substr(name.rfind('.') + 1); };
  std::vector<std::string> names;
  names.reserve(entries.size());
  for (const Entry& entry : entries) names.push_back(entry.*member);
  std::vector<std::size_t> places = matching_names(names, table);
  if (!places.empty()) return places;
  if (bare(table) != table) return matching_names(names, bare(table));
  places = matching_names(names, "public." + std::string(table));
  if (!places.empty()) return places;
  for (std::string& name : names) name = std::string(bare(name));
  return matching_names(names, table);
}

std::size_t key_column(const Table& table, const std::string& name) {
  const std::vector<std::string> names = column_names(table);
  if (const auto found = find_name(names, name)) return *found;
  std::size_t number = 0;
  const char* const end = name.data() + name.size();
  if (std::from_chars(name.data(), end, number).ptr == end && number >= 1 &&
      number <= names.size()) {
    return number - 1;
  }
  throw InputError(fmt::format("the key of {} names {}, but the table has no such column{}",
                               printable(table.name), printable(name), suggest_name(names, name)));
}

}  // namespace

void Schema::add_key(std::string_view flag) {
  const auto sides = split_flag(flag, '=');
  Key key{.table = sides.size() == 2 ? unquoted_name(sides.front()) : ""};
  for (const std::string_view column : split_flag(sides.back(), ',')) {
    key.columns.push_back(unquoted_name(column));
  }
  if (sides.size() > 2 || (sides.size() == 2 && key.table.empty()) ||
      std::ranges::count(key.columns, "") > 0) {
    throw InputError(
        fmt::format("--key takes TABLE=COLUMN,... as in orders=id, not '{}'", printable(flag)));
  }
  if (std::ranges::count(keys, key.table, &Key::table) > 0) {
    throw InputError(
        fmt::format("{} has two keys; name all columns of its key at once, as in "
                    "--key lines=order,line",
                    key.table.empty() ? "the table" : printable(key.table)));
  }
  keys.push_back(std::move(key));
}

void Schema::add_type(std::string_view flag) {
  const auto sides = split_flag(flag, '=');
  const auto path = split_flag(sides.front(), '.');
  if (sides.size() != 2 || unquoted_name(path.back()).empty()) {
    throw InputError(fmt::format("--type takes TABLE.COLUMN=TYPE, as in orders.zip=text, not '{}'",
                                 printable(flag)));
  }
  const auto type = parse_type(sides.back());
  if (!type) {
    throw InputError(
        fmt::format("--type {}: the types are text, integer, bigint, decimal, "
                    "decimal(P,S), boolean, date, timestamp, timestamptz and interval",
                    printable(flag)));
  }
  std::string table;
  for (std::size_t i = 0; i + 1 < path.size(); ++i) {
    table += (i > 0 ? "." : "") + unquoted_name(path[i]);
  }
  types.push_back({std::move(table), unquoted_name(path.back()), *type});
}

const Table* Schema::find_table(std::string_view name) const {
  const auto places = entries_for_table(tables, &Table::name, name);
  if (places.size() > 1) {
    throw InputError(fmt::format("in the schema, {} could be {} or {}", printable(name),
                                 printable(tables[places[0]].name),
                                 printable(tables[places[1]].name)));
  }
  return places.empty() ? nullptr : &tables[places.front()];
}

std::optional<std::vector<std::string>> Schema::key_names(std::string_view table,
                                                          bool is_lone) const {
  if (const auto places = entries_for_table(keys, &Key::table, table); !places.empty()) {
    return keys[places.back()].columns;
  }
  if (const auto lone = std::ranges::find(keys, "", &Key::table); lone != keys.end()) {
    if (is_lone) return lone->columns;
    throw InputError(
        fmt::format("there are several tables, so --key must name one, as in --key {}={}",
                    printable(table), printable(lone->columns.front())));
  }
  const Table* declared = find_table(table);
  if (declared == nullptr || !declared->key) return std::nullopt;
  std::vector<std::string> names;
  for (const std::size_t column : *declared->key) names.push_back(declared->columns[column].name);
  return names;
}

std::optional<std::vector<std::size_t>> Schema::key_of(const Table& table, bool is_lone) const {
  const auto names = key_names(table.name, is_lone);
  if (!names) return std::nullopt;
  std::vector<std::size_t> key;
  for (const std::string& name : *names) {
    const std::size_t column = key_column(table, name);
    if (std::ranges::count(key, column) == 0) key.push_back(column);
  }
  return key;
}

std::optional<Type> Schema::type_of(std::string_view table, std::string_view column,
                                    std::size_t number) const {
  std::vector<std::size_t> places = entries_for_table(types, &ColumnType::table, table);
  for (std::size_t i = 0; i < types.size(); ++i) {
    if (types[i].table.empty()) places.insert(places.begin(), i);
  }
  std::vector<std::string> names;
  names.reserve(places.size());
  for (const std::size_t place : places) names.push_back(types[place].column);
  auto matches = matching_names(names, column);
  if (matches.empty() && number > 0) matches = matching_names(names, std::to_string(number));
  if (!matches.empty()) return types[places[matches.back()]].type;

  const Table* declared = find_table(table);
  if (declared == nullptr) return std::nullopt;
  std::optional<std::size_t> found = find_name(column_names(*declared), column);
  if (column.empty() && number >= 1 && number <= declared->columns.size()) found = number - 1;
  if (!found || declared->columns[*found].type.kind == TypeKind::unknown) return std::nullopt;
  return declared->columns[*found].type;
}

}  // namespace certus
