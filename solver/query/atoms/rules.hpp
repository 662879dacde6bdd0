#pragma once

// Atoms with comparisons, and unions of them: rules that have one head.

#include <string>
#include <string_view>
#include <vector>

#include "solver/model/expression.hpp"
#include "solver/model/query.hpp"

namespace certus {

struct Comparand {
  enum class Kind : std::uint8_t { variable, number, quoted };

  std::size_t position = 0;
  Kind kind = Kind::variable;
  std::string text{};
  VariableId variable{};
};

struct WrittenComparison {
  Comparand left;
  Operator op = Operator::equal;
  Comparand right;
};

struct QueryRule {
  std::size_t first_atom = 0;
  std::size_t end_atom = 0;
  std::vector<VariableId> head{};
  std::vector<WrittenComparison> comparisons{};
};

struct Rules {
  /// The atoms of all rules, which share no variable, and the head of the first.
  Query body;
  std::vector<QueryRule> rules;

  [[nodiscard]] bool is_plain() const { return rules.size() == 1 && rules[0].comparisons.empty(); }
};

/// Throws `InputError`, showing the text with a caret under the fault.
Rules parse_rules(std::string_view text, bool single_letters = false);
/// One line that `parse_rules` reads back.
std::string format_rules(const Rules& rules);
/// Requires an operator from `equal` to `greater_equal`.
std::string_view comparison_sign(Operator op);

}  // namespace certus
