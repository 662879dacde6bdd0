#include "solver/rewriting/sql_script.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "solver/files/utf8.hpp"
#include "solver/query/atoms/scanner.hpp"

namespace certus {
namespace {

/// Marks the line breaks of the layout, which are indented; those inside a user's text are not.
/// No name or literal has this byte.
constexpr char layout_break = '\0';

std::string clause(std::string_view keyword, const std::vector<std::string>& items,
                   std::string_view separator) {
  if (items.empty()) return "";
  constexpr std::size_t longest_line = 90;
  std::string line = fmt::format("{} {}", keyword, fmt::join(items, separator));
  if (line.size() > longest_line) {
    const std::string wrapped = separator == ", " ? std::string(",") + layout_break + "  "
                                                  : layout_break + std::string("  AND ");
    line = fmt::format("{} {}", keyword, fmt::join(items, wrapped));
  }
  return layout_break + line;
}

}  // namespace

void SelectText::join(const std::string& table, const std::vector<std::string>& conditions,
                      std::string_view kind) {
  if (from.empty()) {
    from.push_back("FROM " + table);
    where.insert(where.end(), conditions.begin(), conditions.end());
  } else if (conditions.empty()) {
    from.push_back("CROSS JOIN " + table);
  } else {
    from.push_back(clause(fmt::format("{} {} ON", kind, table), conditions, " AND ").substr(1));
  }
}

std::string SelectText::text() const {
  std::string text = clause(is_distinct ? "SELECT DISTINCT" : "SELECT", columns, ", ").substr(1);
  for (const std::string& table : from) text += layout_break + table;
  text += clause("WHERE", where, " AND ") + clause("GROUP BY", group_by, ", ");
  return having.empty() ? text : text + layout_break + "HAVING " + having;
}

std::string UniqueNames::take(const std::string& wanted) {
  // PostgreSQL cuts names after 63 bytes.
  std::size_t stem = std::min<std::size_t>(wanted.size(), 56);
  while (stem < wanted.size() && stem > 0 && is_continuation(wanted[stem])) --stem;
  std::string name = wanted.size() <= 63 ? wanted : wanted.substr(0, stem);
  for (int number = 2; !taken_.insert(lower_case(name)).second; ++number) {
    name = fmt::format("{}_{}", wanted.substr(0, stem), number);
  }
  return name;
}

std::string SqlScript::new_name(std::string_view table, std::string_view role) {
  return names_.take(fmt::format("{}_{}", plain_word(table), role));
}

SqlScript::Nesting SqlScript::nesting_of(const std::string& body) const {
  constexpr std::size_t most_counted = 1 << 30;
  const std::string name_ends{' ', ')', layout_break};
  Nesting nesting;
  for (const std::string_view keyword : {"FROM ", "JOIN "}) {
    for (auto at = body.find(keyword); at != std::string::npos; at = body.find(keyword, at)) {
      at += keyword.size();
      const auto read = nestings_.find(body.substr(at, body.find_first_of(name_ends, at) - at));
      if (read == nestings_.end()) continue;
      nesting = {std::min(most_counted, nesting.expanded_size + read->second.expanded_size),
                 std::max(nesting.depth, read->second.depth + 1)};
    }
  }
  return nesting;
}

void SqlScript::add(std::string_view comment, const std::string& name, const std::string& body) {
  Nesting& nesting = nestings_[name] = nesting_of(body);
  // DuckDB takes exponential time to inline a chain of CTEs.
  constexpr std::size_t longest_chain = 16;
  const bool ends_chain = dialect_ == SqlDialect::duckdb && nesting.depth == longest_chain;
  if (ends_chain) nesting.depth = 0;
  definitions_ += fmt::format("{}\n{}{} AS {}({}\n)", definitions_.empty() ? "WITH" : ",",
                              comment_lines("--", comment), name, ends_chain ? "MATERIALIZED " : "",
                              indented(body));
}

std::size_t SqlScript::expanded_size(const std::string& name) const {
  return nestings_.at(name).expanded_size;
}

std::string SqlScript::finish(std::string_view comment, const std::string& select) const {
  std::string text =
      comment_lines("--", comment) + definitions_ + (definitions_.empty() ? "" : "\n") + select;
  std::ranges::replace(text, layout_break, '\n');
  return text;
}

std::string all_of_them(const std::vector<std::string>& conditions) {
  return clause("", conditions, " AND ").substr(2);
}

std::string is_in_subquery(std::span<const std::string> values, std::string_view subquery) {
  return values.size() == 1 ? fmt::format("{} IN ({})", values[0], subquery)
                            : fmt::format("({}) IN ({})", fmt::join(values, ", "), subquery);
}

std::string plain_word(std::string_view name) {
  constexpr std::size_t longest = 40;
  std::string word = lower_case(name.substr(0, longest));
  std::ranges::replace_if(
      word, [](char byte) { return !is_letter(byte) && !is_digit(byte); }, '_');
  return !word.empty() && is_letter(word[0]) ? word : 't' + word;
}

std::string indented(std::string_view lines) {
  std::string text = layout_break + std::string("  ");
  for (const char byte : lines) {
    text += byte;
    if (byte == layout_break) text += "  ";
  }
  return text;
}

std::string on_new_line(std::string_view text) { return layout_break + std::string(text); }

}  // namespace certus
