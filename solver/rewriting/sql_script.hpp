#pragma once

// Lays out a SELECT and the commented CTEs before it.

#include <map>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "certus/rewrite.hpp"

namespace certus {

struct SelectText {
  bool is_distinct = false;
  std::vector<std::string> columns;
  /// The first table, and then each JOIN.
  std::vector<std::string> from;
  std::vector<std::string> where;
  std::vector<std::string> group_by;
  std::string having;

  /// A JOIN, a CROSS JOIN, or the first table, whose conditions go to WHERE.
  void join(const std::string& table, const std::vector<std::string>& conditions,
            std::string_view kind = "JOIN");
  [[nodiscard]] std::string text() const;
};

/// Hands out names that differ in more than case.
class UniqueNames {
 public:
  /// `wanted`, or else it with a number.
  std::string take(const std::string& wanted);

 private:
  std::set<std::string> taken_;
};

class SqlScript {
 public:
  explicit SqlScript(SqlDialect dialect) : dialect_(dialect) {}

  /// Keeps CTEs from hiding the table.
  void reserve(const std::string& table) { names_.take(table); }
  /// A name for a CTE that needs no quotes, and is safe in a comment.
  std::string new_name(std::string_view table, std::string_view role);
  void add(std::string_view comment, const std::string& name, const std::string& body);
  /// How many CTEs this one comes to if each reference is replaced by a copy.
  [[nodiscard]] std::size_t expanded_size(const std::string& name) const;
  [[nodiscard]] std::string finish(std::string_view comment, const std::string& select) const;

 private:
  struct Nesting {
    std::size_t expanded_size = 1;
    std::size_t depth = 1;
  };

  [[nodiscard]] Nesting nesting_of(const std::string& body) const;

  SqlDialect dialect_;
  UniqueNames names_;
  std::string definitions_;
  std::map<std::string, Nesting> nestings_;
};

/// The conditions, joined by AND.
std::string all_of_them(const std::vector<std::string>& conditions);
/// The condition that the subquery has a row of these values.
std::string is_in_subquery(std::span<const std::string> values, std::string_view subquery);

/// The name in lower-case letters, digits and underscores.
std::string plain_word(std::string_view name);
/// These two begin with a line break that only `SqlScript::finish` spells out.
std::string indented(std::string_view lines);
std::string on_new_line(std::string_view text);

}  // namespace certus
