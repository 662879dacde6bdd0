#include "solver/sources/views.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <vector>

#include "solver/files/utf8.hpp"

namespace certus {
namespace {

struct SqlWord {
  /// In lower case.
  std::string text;
  bool is_quoted = false;
};

/// Keywords and names, without texts and comments.
std::vector<SqlWord> sql_words(std::string_view sql) {
  const auto is_word_byte = [](char byte) {
    return is_letter(byte) || is_digit(byte) || byte == '_' || !is_ascii(byte);
  };
  const auto take_through = [&](std::size_t opening, std::string_view closing) {
    const std::size_t end = std::min(sql.find(closing, opening), sql.size());
    const std::string_view inside = sql.substr(opening, end - opening);
    sql.remove_prefix(std::min(end + closing.size(), sql.size()));
    return inside;
  };
  std::vector<SqlWord> words;
  while (!sql.empty()) {
    if (sql.starts_with("--") || sql.starts_with("/*")) {
      take_through(2, sql[0] == '-' ? "\n" : "*/");
    } else if (sql[0] == '\'') {
      take_through(1, "'");
    } else if (sql[0] == '"' || sql[0] == '`') {
      words.push_back({lower_case(take_through(1, sql.substr(0, 1))), true});
    } else {
      const std::size_t length = std::ranges::find_if_not(sql, is_word_byte) - sql.begin();
      if (length > 0) words.push_back({lower_case(sql.substr(0, length))});
      sql.remove_prefix(std::max<std::size_t>(length, 1));
    }
  }
  return words;
}

bool can_drop_rows(const SqlWord& word) {
  constexpr std::array keywords{"where", "join",   "on",        "group",  "having",  "limit",
                                "fetch", "offset", "intersect", "except", "qualify", "tablesample"};
  return !word.is_quoted && std::ranges::count(keywords, word.text) > 0;
}

}  // namespace

void warn_if_view_filters(const ViewDefinition& view, std::span<const ViewDefinition> all,
                          const std::string& place, const ReadContext& context) {
  std::set<std::string> seen;
  for (std::vector<const ViewDefinition*> pending{&view}; !pending.empty();) {
    const std::vector<SqlWord> words = sql_words(pending.back()->sql);
    pending.pop_back();
    if (std::ranges::any_of(words, can_drop_rows)) {
      context.warnings.push_back(
          place +
          ": a view that filters can hide conflicts, since a row looks certain once the other rows "
          "of its key are gone; read the table behind it, and put the condition in the query");
      return;
    }
    for (const SqlWord& word : words) {
      if (!seen.insert(word.text).second) continue;
      for (const ViewDefinition& other : all) {
        if (lower_case(other.name) == word.text) pending.push_back(&other);
      }
    }
  }
}

std::string table_place(const std::string& database, std::string_view table) {
  return database + ", table '" + printable(table) + '\'';
}

}  // namespace certus
