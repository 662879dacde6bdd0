#include "solver/query/schema/names.hpp"

#include <algorithm>
#include <numeric>

#include "solver/files/utf8.hpp"
#include "solver/query/expressions/expression_text.hpp"

namespace certus {
namespace {

/// The fewest insertions, deletions, replacements and swaps of neighbours that make one the other.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> before_last(to.size() + 1);
  std::vector<std::size_t> last(to.size() + 1);
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= from.size(); ++i) {
    before_last.swap(last);
    last.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= to.size(); ++j) {
      const std::size_t replacement = last[j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1);
      row[j] = std::min({last[j] + 1, row[j - 1] + 1, replacement});
      if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
        row[j] = std::min(row[j], before_last[j - 2] + 1);
      }
    }
  }
  return row.back();
}

std::string shown_name(const std::string& name) {
  const std::string lower = lower_case(name);
  return printable(sql_identifier(lower) == lower ? name : sql_identifier(name));
}

}  // namespace

std::vector<std::size_t> matching_names(std::span<const std::string> names,
                                        std::string_view wanted) {
  std::vector<std::size_t> exact;
  std::vector<std::size_t> in_any_case;
  const std::string lower = lower_case(wanted);
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (names[i].size() != wanted.size() || lower_case(names[i]) != lower) continue;
    (names[i] == wanted ? exact : in_any_case).push_back(i);
  }
  return exact.empty() ? in_any_case : exact;
}

std::optional<std::size_t> find_name(std::span<const std::string> names, std::string_view wanted) {
  const auto places = matching_names(names, wanted);
  return places.size() == 1 ? std::optional(places.front()) : std::nullopt;
}

std::string suggest_name(std::span<const std::string> names, std::string_view wanted) {
  constexpr std::size_t compared_bytes = 64;
  constexpr std::size_t listed = 8;
  const std::string lower = lower_case(wanted.substr(0, compared_bytes));
  const std::string* nearest = nullptr;
  std::size_t bound = std::min(lower.size(), lower.size() / 3 + 2);
  for (const std::string& name : names) {
    const std::string candidate = lower_case(std::string_view(name).substr(0, compared_bytes));
    std::size_t distance = edit_distance(lower, candidate);
    // A forgotten prefix, as in "quantity" for "l_quantity", is one slip.
    if (lower.size() > 2 && candidate.ends_with(lower))
      distance = std::min<std::size_t>(distance, 2);
    if (distance < bound) {
      nearest = &name;
      bound = distance;
    }
  }
  if (nearest != nullptr) return "; did you mean " + shown_name(*nearest) + '?';
  std::string list;
  for (const std::string& name : names.first(std::min(listed, names.size()))) {
    list += (list.empty() ? "; the choices are " : ", ") + shown_name(name);
  }
  return names.size() > listed ? list + ", ..." : list;
}

std::vector<std::string> column_names(const Table& table) {
  std::vector<std::string> names;
  names.reserve(table.columns.size());
  for (const Column& column : table.columns) names.push_back(column.name);
  return names;
}

}  // namespace certus
