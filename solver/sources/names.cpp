#include "solver/sources/names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "solver/base/words.hpp"
#include "solver/files/folding.hpp"
#include "solver/files/utf8.hpp"
#include "solver/query/atoms/scanner.hpp"

namespace certus {
namespace {

std::size_t bind_column(const ColumnRef& column, std::span<const std::string> names) {
  if (const auto* number = std::get_if<std::size_t>(&column)) {
    if (*number <= names.size()) return *number - 1;
    throw InputError(fmt::format("the query picks column {}, but the data has {}", *number,
                                 counted(names.size(), "column")));
  }
  const auto& name = std::get<std::string>(column);
  if (std::ranges::all_of(names, &std::string::empty)) {
    throw InputError(
        fmt::format("the columns have no names here; pick {} by its number, as in R(1: x | 2: y)",
                    excerpt(name)));
  }
  const std::vector<std::size_t> matches = match_name(trimmed(name), names);
  if (matches.empty()) {
    throw InputError(
        fmt::format("no column is named {}; the columns are {}", excerpt(name), list_names(names)));
  }
  if (matches.size() > 1) {
    throw InputError(fmt::format(
        "the column name {} is ambiguous: it fits columns {} and {}; pick one by number",
        excerpt(name), matches[0] + 1, matches[1] + 1));
  }
  return matches.front();
}

}  // namespace

std::vector<std::size_t> match_name(std::string_view wanted, std::span<const std::string> names) {
  std::vector<std::size_t> matches;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (names[i] == wanted) matches.push_back(i);
  }
  if (!matches.empty()) return matches;
  const std::string folded = fold_text(wanted, full_folding);
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (fold_text(names[i], full_folding) == folded) matches.push_back(i);
  }
  return matches;
}

std::vector<std::size_t> bind_columns(const Signature& signature,
                                      std::span<const std::string> names) {
  std::vector<std::size_t> columns;
  for (const ColumnRef& column : signature.columns) columns.push_back(bind_column(column, names));
  if (!signature.columns.empty()) return columns;
  if (names.size() != signature.arity) {
    const bool named = !std::ranges::all_of(names, &std::string::empty);
    throw InputError(fmt::format(
        "{} has arity {} in the query, but the data has {}{}{}", signature.name, signature.arity,
        counted(names.size(), "column"), named ? " (" + list_names(names) + ")" : "",
        names.size() > signature.arity ? "; to use some of them, pick them as in R(1: x | 3: y)"
                                       : ""));
  }
  columns.resize(signature.arity);
  std::iota(columns.begin(), columns.end(), 0);
  return columns;
}

ColumnRef column_at(const Signature& signature, std::size_t position) {
  return signature.columns.empty() ? ColumnRef(position + 1) : signature.columns[position];
}

std::string misplaced_bar_cause(const Signature& signature, std::size_t key_length) {
  return fmt::format(
      "the key of {} has {} here, but {} in the query; to use another key, pick columns by number, "
      "as in R(1: x | 2: y)",
      signature.name, counted(key_length, "position"), signature.key_length);
}

std::vector<std::string> without_repetitions(std::span<const std::string> texts) {
  std::set<std::string_view> seen;
  std::vector<std::string> distinct;
  for (const std::string& text : texts) {
    if (seen.insert(text).second) distinct.push_back(text);
  }
  return distinct;
}

std::string list_names(std::span<const std::string> names) {
  constexpr std::size_t most_listed = 40;
  std::string list;
  for (std::size_t i = 0; i < std::min(names.size(), most_listed); ++i) {
    list += (i == 0 ? "" : ", ") + excerpt(names[i]);
  }
  if (names.size() > most_listed) list += fmt::format(" and {} more", names.size() - most_listed);
  return list;
}

}  // namespace certus
