// The members of `Typing` for constants, conversions and conditions.

#include "solver/query/binding/typing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "solver/query/atoms/scanner.hpp"
#include "solver/query/expressions/calendar.hpp"
#include "solver/query/expressions/evaluate.hpp"
#include "solver/query/expressions/expression_text.hpp"
#include "solver/query/expressions/values.hpp"

namespace certus {
namespace {

constexpr Type boolean_type{TypeKind::boolean};

bool is_moment(TypeKind kind) { return kind == TypeKind::date || kind == TypeKind::timestamp; }

bool have_common_type(const Type& left, const Type& right) {
  return left.kind == right.kind || (left.is_number() && right.is_number()) ||
         (is_moment(left.kind) && is_moment(right.kind));
}

bool can_cast(const Type& from, const Type& to) {
  const auto is_truth_and_integer = [](const Type& truth, const Type& integer) {
    return truth.kind == TypeKind::boolean && integer.is_integer();
  };
  return from.kind == TypeKind::unknown || from.kind == TypeKind::text ||
         to.kind == TypeKind::text || have_common_type(from, to) ||
         is_truth_and_integer(from, to) || is_truth_and_integer(to, from);
}

std::optional<Operator> opposite_operator(Operator op) {
  using enum Operator;
  for (const auto& [one, other] : {std::pair(logical_and, logical_or),
                                   {equal, not_equal},
                                   {less, greater_equal},
                                   {greater, less_equal},
                                   {distinct, not_distinct},
                                   {is_null, is_not_null}}) {
    if (op == one || op == other) return op == one ? other : one;
  }
  return std::nullopt;
}

/// De Morgan's laws hold in three-valued logic, and so does turning < into >=.
void negate_in_place(Expression& condition) {
  if (condition.op == Operator::constant) {
    if (auto* truth = std::get_if<bool>(&condition.value)) *truth = !*truth;
  } else if (const auto opposite = opposite_operator(condition.op)) {
    condition.op = *opposite;
    if (condition.op > Operator::logical_or) return;
    for (Expression& operand : condition.operands) negate_in_place(operand);
  } else if (condition.op == Operator::logical_not) {
    Expression operand = std::move(condition.operands.front());
    condition = std::move(operand);
  } else {
    Expression negated{.op = Operator::logical_not, .type = boolean_type};
    negated.operands.push_back(std::move(condition));
    condition = std::move(negated);
  }
}

}  // namespace

std::string deep_nesting_cause() {
  return fmt::format(
      "the query is nested too deeply: at most {} operators and brackets may stand "
      "within one another",
      max_nesting);
}

std::optional<int> scale_of(const Type& type) {
  if (type.is_integer()) return 0;
  return type.scale ? std::optional<int>(*type.scale) : std::nullopt;
}

Type decimal_type(std::optional<int> scale) {
  if (!scale || *scale > max_scale) return {TypeKind::decimal};
  return {TypeKind::decimal, static_cast<std::int16_t>(*scale)};
}

void Typing::fail(std::size_t position, std::string_view cause) const {
  throw SyntaxError(text_, position, cause);
}

void Typing::fail_for_type(const Typed& operand, const Type& wanted,
                           const std::string& cause) const {
  const bool is_column = operand.expression.op == Operator::column;
  fail(operand.position, cause + (is_column ? advice_(operand.expression, wanted) : ""));
}

void Typing::charge(std::size_t nodes, std::size_t position) {
  nodes_ += nodes;
  if (nodes_ <= max_expression_nodes) return;
  fail(position, fmt::format("the query is too large: with its CTEs and derived tables filled in, "
                             "it may have at most {} parts",
                             max_expression_nodes));
}

Typed Typing::copy(const Typed& operand) {
  charge(operand.size, operand.position);
  return operand;
}

Typed Typing::constant(Value value, Type type, std::size_t position) {
  std::size_t bytes = 0;
  if (const auto* text = std::get_if<std::string>(&value)) bytes = text->size();
  if (const auto* number = std::get_if<Decimal>(&value)) bytes = number->wide_units.size();
  return {{.type = type, .value = std::move(value)}, position, 1 + bytes / sizeof(Expression)};
}

Typed Typing::literal(std::string text, std::size_t position) {
  return constant(std::move(text), {TypeKind::unknown}, position);
}

Typed Typing::number(std::string_view text, std::size_t position) const {
  for (const TypeKind kind : {TypeKind::integer, TypeKind::bigint}) {
    if (auto value = parse_value(text, {kind}))
      return constant(std::move(*value), {kind}, position);
  }
  return read_literal(literal(std::string(text), position), {TypeKind::decimal});
}

Typed Typing::read_literal(const Typed& literal, Type type) const {
  if (type.kind == TypeKind::decimal) type = {TypeKind::decimal};
  if (is_null(literal.expression.value)) {
    return constant({}, type.kind == TypeKind::decimal ? decimal_type(0) : type, literal.position);
  }
  const auto& text = std::get<std::string>(literal.expression.value);
  std::optional<Value> value = parse_value(text, type);
  if (!value) {
    fail(literal.position, fmt::format("{} is not a valid {}{}", excerpt(text), type_name(type),
                                       is_moment(type.kind) ? "; write it as '2026-12-31'" : ""));
  }
  if (const auto* number = std::get_if<Decimal>(&*value)) type = decimal_type(number->scale);
  return constant(std::move(*value), type, literal.position);
}

Typed Typing::make(Operator op, const Type& type, std::vector<Typed> operands, std::size_t position,
                   Function function) {
  charge(1, position);
  const bool is_foldable = std::ranges::all_of(operands, &Typed::is_constant);
  Typed made{{.op = op, .type = type, .function = function}, position};
  for (Typed& operand : operands) {
    made.size += operand.size;
    made.depth = std::max(made.depth, operand.depth + 1);
    made.expression.operands.push_back(std::move(operand.expression));
  }
  if (made.depth > max_nesting) fail(position, deep_nesting_cause());
  if (!is_foldable) return made;
  Value value;
  try {
    value = evaluate(made.expression, {});
  } catch (const EvaluationError&) {
    return made;  // The error counts only if a row reaches it.
  }
  Typed folded = constant(std::move(value), type, position);
  charge(folded.size - 1, position);
  return folded;
}

Type Typing::common_type(std::span<const Typed> operands, std::string_view what) const {
  const Typed* first = nullptr;
  Type common{TypeKind::unknown};
  for (const Typed& operand : operands) {
    const Type& type = operand.type();
    if (type.kind == TypeKind::unknown) continue;
    if (first == nullptr) {
      first = &operand;
      common = type;
    } else if (!have_common_type(common, type)) {
      // A column of text is the likely fault: one stray cell makes it so.
      const bool blames_first = first->expression.op == Operator::column &&
                                (first->kind() == TypeKind::text || operand.is_constant());
      fail_for_type(blames_first ? *first : operand, blames_first ? type : common,
                    fmt::format("{} cannot mix {} and {}", what, type_name({common.kind}),
                                type_name({type.kind})));
    } else if (common != type) {
      common = {.kind = std::max(common.kind, type.kind),
                .has_zone = common.has_zone || type.has_zone};
    }
  }
  if (first != nullptr) return common;
  const auto is_quoted = [](const Typed& operand) { return !is_null(operand.expression.value); };
  const bool is_text = std::ranges::all_of(operands, &Typed::is_constant) ||
                       std::ranges::any_of(operands, is_quoted);
  return {is_text ? TypeKind::text : TypeKind::unknown};
}

Typed Typing::convert(Typed operand, const Type& type, std::string_view what) {
  if (operand.kind() == TypeKind::unknown) {
    if (!operand.is_constant()) return operand;
    return read_literal(operand, type.kind == TypeKind::unknown ? Type{TypeKind::text} : type);
  }
  if (type.kind == TypeKind::unknown) return operand;
  if (!have_common_type(operand.type(), type) || operand.kind() > type.kind) {
    fail_for_type(operand, type,
                  fmt::format("{} needs {}, but this is {}", what,
                              type.is_number() ? type.is_integer() ? "an integer" : "a number"
                                               : type_name({type.kind}),
                              type_name({operand.kind()})));
  }
  if (operand.kind() == type.kind && (operand.type().has_zone || !type.has_zone)) return operand;
  const std::size_t position = operand.position;
  return make(Operator::cast, type.kind == TypeKind::decimal ? decimal_type(0) : type,
              operand_list(std::move(operand)), position);
}

Typed Typing::cast(Typed operand, const Type& type, std::size_t position) {
  if (operand.kind() == TypeKind::unknown && operand.is_constant()) {
    operand = read_literal(operand, type);
    if (type.kind == TypeKind::text) operand.expression.type = {TypeKind::text};
  }
  if (!can_cast(operand.type(), type)) {
    fail(position, fmt::format("cannot cast {} to {}", type_name(operand.type()), type_name(type)));
  }
  if (operand.type() == type) return operand;
  if (type == Type{TypeKind::decimal} && operand.type().is_number()) {
    return convert(std::move(operand), type, "CAST");
  }
  return make(Operator::cast, type, operand_list(std::move(operand)), position);
}

void Typing::make_comparable(std::span<Typed> operands, std::string_view what) {
  Type type = common_type(operands, what);
  // A date column compared with midnights stays as it is, which is quicker to test.
  const auto is_a_day = [](const Typed& operand) {
    const auto* moment = std::get_if<Timestamp>(&operand.expression.value);
    return operand.kind() == TypeKind::date ||
           (moment != nullptr && moment->microseconds % microseconds_per_day == 0);
  };
  const bool are_days = std::ranges::all_of(operands, is_a_day);
  for (Typed& operand : operands) {
    if (are_days) {
      operand = cast(operand, {TypeKind::date}, operand.position);
    } else if (!operand.type().is_number()) {
      operand = convert(std::move(operand), type, what);
    }
  }
}

Typed Typing::compare(Operator op, Typed left, Typed right, std::size_t position) {
  const std::string_view what = operator_symbol(op);
  std::vector<Typed> sides = operand_list(std::move(left), std::move(right));
  if (op != Operator::like && op != Operator::ilike) {
    make_comparable(sides, "a comparison");
    return make(op, boolean_type, std::move(sides), position);
  }
  for (Typed& side : sides) side = convert(std::move(side), {TypeKind::text}, what);
  // Here alone the padding of char(n) counts.
  if (const int width = sides[0].type().length; width > 0) {
    sides[0] =
        call("rpad", operand_list(std::move(sides[0]), number(std::to_string(width), position)),
             position);
  }
  return make(op, boolean_type, std::move(sides), position);
}

Typed Typing::in_list(const Typed& tested, std::vector<Typed> list, std::size_t position) {
  std::vector<Typed> tests;
  std::vector<Typed> listed = operand_list(copy(tested));
  for (Typed& entry : list) {
    if (entry.is_constant() && !is_null(entry.expression.value)) {
      listed.push_back(std::move(entry));
    } else {
      tests.push_back(compare(Operator::equal, copy(tested), std::move(entry), position));
    }
  }
  if (listed.size() > 1) {
    make_comparable(listed, "IN");
    std::stable_sort(listed.begin() + 1, listed.end(), [](const Typed& left, const Typed& right) {
      return std::is_lt(compare_values(left.expression.value, right.expression.value));
    });
    const Operator op = listed.size() == 2 ? Operator::equal : Operator::in_list;
    tests.push_back(make(op, boolean_type, std::move(listed), position));
  }
  return connective(Operator::logical_or, std::move(tests), position);
}

Typed Typing::null_test(Typed operand, std::size_t position) {
  return make(Operator::is_null, boolean_type, operand_list(std::move(operand)), position);
}

Typed Typing::connective(Operator op, std::vector<Typed> operands, std::size_t position) {
  const bool settling = op == Operator::logical_or;
  std::vector<Typed> kept;
  bool is_settled = false;
  for (Typed& written : operands) {
    Typed operand = convert(std::move(written), boolean_type, "a condition");
    if (const auto* truth = std::get_if<bool>(&operand.expression.value)) {
      is_settled = is_settled || *truth == settling;
    } else if (operand.expression.op != op) {
      kept.push_back(std::move(operand));
    } else {
      // The first part stands for the size of all.
      for (Expression& part : operand.expression.operands) {
        kept.push_back(
            {std::move(part), position, std::exchange(operand.size, 0), operand.depth - 1});
      }
    }
  }
  if (is_settled || kept.empty()) return constant(is_settled == settling, boolean_type, position);
  if (kept.size() == 1) return std::move(kept.front());
  return make(op, boolean_type, std::move(kept), position);
}

Typed Typing::negation(Typed operand) {
  operand = convert(std::move(operand), boolean_type, "NOT");
  negate_in_place(operand.expression);
  if (++operand.depth > max_nesting) fail(operand.position, deep_nesting_cause());
  return operand;
}

}  // namespace certus
