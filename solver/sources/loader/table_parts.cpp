#include "solver/sources/loader/table_parts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "solver/files/folding.hpp"
#include "solver/query/atoms/scanner.hpp"
#include "solver/sources/names.hpp"

namespace certus {
namespace {

std::vector<std::string> own_column_names(const SourceTable& table) {
  std::vector<std::string> names;
  names.reserve(table.columns().size());
  for (const SourceColumn& column : table.columns()) names.push_back(column.name);
  return names;
}

std::string about_header(const SourceTable& table, const std::string& cause) {
  return InputError(table.place(), table.header_line(), cause).what();
}

std::vector<std::size_t> bind_part(const FoundTable& found, const Signature& signature,
                                   std::vector<std::string>& warnings) {
  const SourceTable& table = *found.table;
  const std::vector<std::string> names = own_column_names(table);
  std::vector<std::size_t> columns;
  try {
    columns = bind_columns(signature, names);
  } catch (const InputError& error) {
    const bool is_unsplit = found.is_named_by_file && table.has_lines() && names.size() == 1;
    throw InputError(about_header(
        table, error.what() + std::string(is_unsplit ? "; --separator names the separator" : "")));
  }
  if (signature.columns.empty() &&
      table.key_length().value_or(signature.key_length) != signature.key_length) {
    throw InputError(about_header(table, misplaced_bar_cause(signature, *table.key_length())));
  }
  for (const ColumnRef& column : signature.columns) {
    const auto* number = std::get_if<std::size_t>(&column);
    if (number == nullptr || names[*number - 1] == std::to_string(*number)) continue;
    const auto namesake = std::ranges::find(names, std::to_string(*number));
    if (namesake == names.end()) continue;
    warnings.push_back(about_header(
        table, fmt::format("{0}: picks the column at position {0}, {1}, but column {2} is named "
                           "{0}; to pick that one, quote its name, as in \"{0}\": x",
                           *number, excerpt(names[*number - 1]), namesake - names.begin() + 1)));
  }
  return columns;
}

std::string by_position_warning(const FoundTable& part, std::span<const std::string> names,
                                std::span<const std::string> earlier) {
  return fmt::format(
      "{} has the columns {}, but an earlier table of {} has {}; they are matched by position",
      part.table->place(), list_names(names), part.name, list_names(earlier));
}

}  // namespace

std::vector<std::string> shown_column_names(const SourceTable& table) {
  std::vector<std::string> names = own_column_names(table);
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (names[i].empty()) names[i] = fmt::format("column{}", i + 1);
  }
  return names;
}

std::vector<TablePart> bind_parts(std::span<const FoundTable> found, const Signature& signature,
                                  std::vector<std::string>& warnings) {
  std::vector<TablePart> parts;
  std::vector<std::string> earlier;
  for (const FoundTable& part : found) {
    parts.push_back({part.table, bind_part(part, signature, warnings)});
    std::vector<std::string> names;
    for (const std::size_t column : parts.back().columns) {
      names.push_back(fold_text(part.table->columns()[column].name, full_folding));
    }
    if (std::ranges::all_of(names, &std::string::empty)) continue;
    if (earlier.empty()) earlier = names;
    if (names != earlier) warnings.push_back(by_position_warning(part, names, earlier));
  }
  return parts;
}

std::vector<TablePart> unite_parts(std::span<const FoundTable> found,
                                   std::vector<std::string>& warnings) {
  const std::vector<std::string> wanted = shown_column_names(*found.front().table);
  std::vector<TablePart> parts;
  for (const FoundTable& part : found) {
    const std::vector<std::string> names = shown_column_names(*part.table);
    std::vector<std::size_t> columns;
    for (std::size_t i = 0; names != wanted && i < wanted.size(); ++i) {
      if (const auto matches = match_name(wanted[i], names); matches.size() == 1)
        columns.push_back(matches.front());
    }
    if (std::set(columns.begin(), columns.end()).size() != wanted.size()) {
      if (names.size() != wanted.size()) {
        throw InputError(about_header(
            *part.table, fmt::format("the columns are {}, but an earlier table of {} has {}",
                                     list_names(names), part.name, list_names(wanted))));
      }
      if (names != wanted) warnings.push_back(by_position_warning(part, names, wanted));
      columns.resize(wanted.size());
      std::iota(columns.begin(), columns.end(), 0);
    }
    parts.push_back({part.table, std::move(columns)});
  }
  return parts;
}

void check_variable_names(const Query& query, RelationId relation, const TablePart& part,
                          std::vector<std::string>& warnings) {
  constexpr std::size_t most_compared_terms = 64;
  if (!query.relations[relation].columns.empty() ||
      std::ranges::count(query.atoms, relation, &Atom::relation) != 1)
    return;
  const Atom& atom = *std::ranges::find(query.atoms, relation, &Atom::relation);
  const std::vector<std::string> names = own_column_names(*part.table);
  for (std::size_t i = 0; i < std::min(atom.terms.size(), most_compared_terms); ++i) {
    const auto* variable = std::get_if<VariableId>(&atom.terms[i]);
    // Single letters match by accident.
    if (variable == nullptr || query.variables[*variable].size() < 2) continue;
    const std::string& name = query.variables[*variable];
    const auto matches = match_name(name, names);
    if (matches.size() != 1 || matches[0] == part.columns[i]) continue;
    return warnings.push_back(about_header(
        *part.table,
        fmt::format("the variable {0} stands for column {1}, {2}, because columns are bound "
                    "by position; to pick them by name, write {0}: {0}",
                    name, part.columns[i] + 1, excerpt(names[part.columns[i]]))));
  }
}

}  // namespace certus
