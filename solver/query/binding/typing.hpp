#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "solver/model/expression.hpp"

namespace certus {

/// Operators and brackets within one another, as written and once CTEs and derived tables are
/// filled in. It bounds all recursion over expressions.
inline constexpr std::size_t max_nesting = 200;
/// The operators, columns and constants of a whole question, counted in the same way.
inline constexpr std::size_t max_expression_nodes = 500'000;

std::string deep_nesting_cause();

/// An expression on its way into a question. A constant of unknown type is a quoted literal or a
/// NULL, which takes the type that its place asks for.
struct Typed {
  Expression expression;
  /// In the query's text.
  std::size_t position = 0;
  std::size_t size = 1;
  std::size_t depth = 1;

  [[nodiscard]] const Type& type() const { return expression.type; }
  [[nodiscard]] TypeKind kind() const { return expression.type.kind; }
  [[nodiscard]] bool is_constant() const { return expression.op == Operator::constant; }
};

/// Moves its arguments into a list, where braces would copy them.
template <class... Parts>
std::vector<Typed> operand_list(Parts... operands) {
  std::vector<Typed> list;
  (list.push_back(std::move(operands)), ...);
  return list;
}

/// Builds expressions by PostgreSQL's rules for types, adding casts and folding constants. An
/// operand of unknown type that is not a constant fits anywhere. Members throw `SyntaxError`.
class Typing {
 public:
  /// Ends the error for a column that is used as another type, with what would help.
  using Advice = std::function<std::string(const Expression& column, const Type& wanted)>;

  Typing(std::string_view text, Advice advice) : text_(text), advice_(std::move(advice)) {}

  [[nodiscard]] std::string_view text() const { return text_; }
  [[noreturn]] void fail(std::size_t position, std::string_view cause) const;
  /// Counts towards `max_expression_nodes`.
  void charge(std::size_t nodes, std::size_t position);
  Typed copy(const Typed& operand);

  static Typed constant(Value value, Type type, std::size_t position);
  static Typed literal(std::string text, std::size_t position);
  [[nodiscard]] Typed number(std::string_view text, std::size_t position) const;

  /// None of these operands need have the type yet. `what` names their place in an error.
  [[nodiscard]] Type common_type(std::span<const Typed> operands, std::string_view what) const;
  /// What happens without a CAST: to the kind of `type`, keeping the value.
  Typed convert(Typed operand, const Type& type, std::string_view what);
  Typed cast(Typed operand, const Type& type, std::size_t position);

  /// `equal` to `not_distinct`, `like` or `ilike`.
  Typed compare(Operator op, Typed left, Typed right, std::size_t position);
  Typed in_list(const Typed& tested, std::vector<Typed> list, std::size_t position);
  Typed null_test(Typed operand, std::size_t position);
  Typed connective(Operator op, std::vector<Typed> operands, std::size_t position);
  /// Pushed down as far as it goes.
  Typed negation(Typed operand);

  Typed arithmetic(Operator op, Typed left, Typed right, std::size_t position);
  Typed negative(Typed operand, std::size_t position);
  /// `case_when` to `greatest`.
  Typed choice(Operator op, std::vector<Typed> operands, std::size_t position);
  /// A function, under any of its names in PostgreSQL, or "||".
  Typed call(const std::string& name, std::vector<Typed> arguments, std::size_t position);

 private:
  Typed make(Operator op, const Type& type, std::vector<Typed> operands, std::size_t position,
             Function function = Function::none);
  [[noreturn]] void fail_for_type(const Typed& operand, const Type& wanted,
                                  const std::string& cause) const;
  Typed read_literal(const Typed& literal, Type type) const;
  /// Gives operands that are to be compared one kind of type, but leaves numbers as they are.
  void make_comparable(std::span<Typed> operands, std::string_view what);
  Typed calendar_arithmetic(Operator op, Typed left, Typed right, std::size_t position);
  Typed concatenation(const std::string& name, std::vector<Typed> parts, std::size_t position);
  Typed calendar_call(Function function, std::vector<Typed> arguments, std::size_t position);
  Typed escaped_pattern(std::span<const Typed> arguments, std::size_t position) const;

  std::string_view text_;
  Advice advice_;
  std::size_t nodes_ = 0;
};

/// The digits after the point that all values of a number type show, if they agree.
std::optional<int> scale_of(const Type& type);
Type decimal_type(std::optional<int> scale);

}  // namespace certus
