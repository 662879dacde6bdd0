#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "solver/model/ids.hpp"
#include "solver/model/value.hpp"

namespace certus {

/// One use of a table in a select.
enum class AliasId : std::uint32_t {};

/// Each means what it does in PostgreSQL, and gives NULL for a NULL operand unless it says
/// otherwise. Operands that are compared or combined have one kind of type, but any numbers may
/// mix.
enum class Operator : std::uint8_t {
  constant,
  /// Column `index` of `alias`.
  column,
  /// Variable `index` of a lowered query, whose element is read as `type`.
  variable,

  /// Of two or more operands, in three-valued logic. One that settles the result hides the others'
  /// errors, wherever it stands.
  logical_and,
  logical_or,
  /// Stands only above what has no opposite in this list, such as a column or `like`.
  logical_not,

  equal,
  not_equal,
  less,
  less_equal,
  greater,
  greater_equal,
  /// These four never give NULL.
  distinct,
  not_distinct,
  is_null,
  is_not_null,
  /// The first operand is IN the others, which are constants in ascending order, and not NULL.
  in_list,
  /// Text and pattern, in which a backslash escapes.
  like,
  ilike,

  /// Of numbers; date and integer; date - date; timestamp and interval; timestamp - timestamp;
  /// two intervals; interval * integer.
  add,
  subtract,
  multiply,
  divide,
  modulo,
  negate,

  /// WHEN, THEN, WHEN, THEN, ..., ELSE. Like `coalesce`, it evaluates only what it needs.
  case_when,
  coalesce,
  nullif,
  /// These two pass over NULL.
  least,
  greatest,
  /// To `type`.
  cast,
  /// `function` of the operands.
  call,

  /// Only lowering makes these two. A text that is never NULL, and equal for two operands just if
  /// they are not distinct.
  identity,
  /// The message of the error that evaluating the operand raises, or NULL.
  error_of,
};

/// Named and typed as in PostgreSQL. `extract` and `date_trunc` take the field first, as a constant
/// text in lower case; `concat` is `||` on texts.
enum class Function : std::uint8_t {
  none,
  abs,
  sign,
  ceil,
  floor,
  round,
  trunc,
  div,
  power,
  sqrt,
  concat,
  length,
  octet_length,
  lower,
  upper,
  initcap,
  btrim,
  ltrim,
  rtrim,
  substr,
  left,
  right,
  lpad,
  rpad,
  strpos,
  starts_with,
  replace,
  translate,
  reverse,
  repeat,
  split_part,
  extract,
  date_trunc,
  make_date,
};

/// A typed tree. BETWEEN, IS TRUE and the like are spelled out in these operators, and what has
/// only constant operands is folded unless that raises an error.
struct Expression {
  Operator op = Operator::constant;
  Type type{TypeKind::unknown};
  std::vector<Expression> operands{};
  Function function = Function::none;
  AliasId alias{};
  std::size_t index = 0;
  /// Of a constant.
  Value value{};

  [[nodiscard]] bool is_input() const { return op == Operator::column || op == Operator::variable; }
  bool operator==(const Expression&) const = default;
};

/// Calls `visit` with each column or variable, from left to right. `Node` may be const.
template <class Node, class Visit>
void for_each_input(Node& expression, const Visit& visit) {
  if (expression.is_input()) return static_cast<void>(visit(expression));
  for (Node& operand : expression.operands) for_each_input(operand, visit);
}

/// Bit i is set if the expression reads a column of alias i.
inline std::uint64_t aliases_of(const Expression& expression) {
  std::uint64_t aliases = 0;
  for_each_input(expression,
                 [&](const Expression& input) { aliases |= std::uint64_t{1} << raw(input.alias); });
  return aliases;
}

}  // namespace certus
