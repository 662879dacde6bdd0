#include "solver/query/expressions/evaluate.hpp"

#include <algorithm>
#include <array>
#include <exception>

#include "solver/base/assert.hpp"
#include "solver/files/utf8.hpp"
#include "solver/query/expressions/functions.hpp"
#include "solver/query/expressions/values.hpp"

namespace certus {
namespace {

bool is_truth(const Value& value, bool truth) {
  const auto* held = std::get_if<bool>(&value);
  return held != nullptr && *held == truth;
}

/// Whether the value of some operand `settles` the result. If none does, raises the first error.
template <class Settles>
bool some_operand_settles(std::span<const Expression> operands, const Inputs& inputs,
                          const Settles& settles) {
  std::exception_ptr error;
  for (const Expression& operand : operands) {
    try {
      if (settles(evaluate(operand, inputs))) return true;
    } catch (const EvaluationError&) {
      if (!error) error = std::current_exception();
    }
  }
  if (error) std::rethrow_exception(error);
  return false;
}

Value evaluate_connective(const Expression& expression, const Inputs& inputs) {
  const bool settling = expression.op == Operator::logical_or;
  bool has_null = false;
  const bool is_settled =
      some_operand_settles(expression.operands, inputs, [&](const Value& value) {
        has_null = has_null || is_null(value);
        return is_truth(value, settling);
      });
  if (is_settled) return settling;
  return has_null ? Value() : Value(!settling);
}

Value evaluate_extreme(const Expression& expression, const Inputs& inputs) {
  Value best;
  for (const Expression& operand : expression.operands) {
    Value value = evaluate(operand, inputs);
    if (is_null(value)) continue;
    if (is_null(best) ||
        (expression.op == Operator::least ? std::is_lt(compare_values(value, best))
                                          : std::is_gt(compare_values(value, best)))) {
      best = std::move(value);
    }
  }
  return best;
}

bool are_distinct(const Value& left, const Value& right) {
  if (is_null(left) || is_null(right)) return is_null(left) != is_null(right);
  return std::is_neq(compare_values(left, right));
}

bool is_listed(const Value& value, std::span<const Expression> list) {
  const auto found = std::ranges::partition_point(list, [&](const Expression& entry) {
    return std::is_lt(compare_values(entry.value, value));
  });
  return found != list.end() && std::is_eq(compare_values(found->value, value));
}

/// The operators that evaluate all their operands, and give NULL if one is.
Value evaluate_strict(const Expression& expression, const Inputs& inputs) {
  std::array<Value, 3> values;
  const std::size_t count = expression.operands.size();
  CERTUS_ASSERT(count >= 1 && count <= values.size());
  for (std::size_t i = 0; i < count; ++i) values[i] = evaluate(expression.operands[i], inputs);
  const std::span arguments(values.data(), count);
  if (std::ranges::any_of(arguments, is_null)) return {};
  const Value& left = values[0];
  const Value& right = values[1];
  switch (expression.op) {
    case Operator::logical_not: return !std::get<bool>(left);
    case Operator::equal: return std::is_eq(compare_values(left, right));
    case Operator::not_equal: return std::is_neq(compare_values(left, right));
    case Operator::less: return std::is_lt(compare_values(left, right));
    case Operator::less_equal: return std::is_lteq(compare_values(left, right));
    case Operator::greater: return std::is_gt(compare_values(left, right));
    case Operator::greater_equal: return std::is_gteq(compare_values(left, right));
    case Operator::like:
      return matches_like(std::get<std::string>(left), std::get<std::string>(right));
    case Operator::ilike:
      return matches_like(lower_case(std::get<std::string>(left)),
                          lower_case(std::get<std::string>(right)));
    case Operator::negate: return negated(left, expression.type);
    case Operator::cast: return cast_value(left, expression.operands[0].type, expression.type);
    case Operator::call: return call_function(expression.function, arguments, expression.type);
    default: return apply_arithmetic(expression.op, left, right, expression.type);
  }
}

bool call_can_fail(Function function) {
  constexpr std::array total{Function::sign,        Function::length,    Function::octet_length,
                             Function::lower,       Function::upper,     Function::initcap,
                             Function::btrim,       Function::ltrim,     Function::rtrim,
                             Function::left,        Function::right,     Function::strpos,
                             Function::starts_with, Function::translate, Function::reverse};
  return std::ranges::find(total, function) == total.end();
}

bool operator_can_fail(const Expression& expression) {
  const Operator op = expression.op;
  if (op >= Operator::add && op <= Operator::negate) return true;
  if (op == Operator::call) return call_can_fail(expression.function);
  if (op == Operator::like || op == Operator::ilike) {
    const auto* pattern = std::get_if<std::string>(&expression.operands[1].value);
    return pattern == nullptr || pattern->ends_with('\\');
  }
  if (op != Operator::cast) return false;
  const Type& from = expression.operands[0].type;
  const Type& to = expression.type;
  return to.kind != TypeKind::text && (from.kind == TypeKind::text || to.is_number());
}

}  // namespace

Inputs row_inputs(std::span<const Value> row) {
  return [row](const Expression& input) { return row[input.index]; };
}

Inputs element_inputs(std::span<const ElementId> elements, const Dictionary& dictionary) {
  return [elements, &dictionary](const Expression& input) -> Value {
    const ElementId element = elements[input.index];
    if (element == null_element) return {};
    // A join may bind an integer's variable from a decimal column first. It then finds no partner.
    return parse_value(dictionary.text(element), input.type).value_or(Value());
  };
}

Value evaluate(const Expression& expression, const Inputs& inputs) {
  const std::vector<Expression>& operands = expression.operands;
  const auto operand = [&](std::size_t i) { return evaluate(operands[i], inputs); };
  switch (expression.op) {
    case Operator::constant: return expression.value;
    case Operator::column:
    case Operator::variable: return inputs(expression);
    case Operator::logical_and:
    case Operator::logical_or: return evaluate_connective(expression, inputs);
    case Operator::is_null: return is_null(operand(0));
    case Operator::is_not_null: return !is_null(operand(0));
    case Operator::distinct:
    case Operator::not_distinct: {
      const Value left = operand(0);
      return are_distinct(left, operand(1)) == (expression.op == Operator::distinct);
    }
    case Operator::in_list: {
      const Value value = operand(0);
      return is_null(value) ? value : Value(is_listed(value, std::span(operands).subspan(1)));
    }
    case Operator::case_when:
      for (std::size_t i = 0; i + 1 < operands.size(); i += 2) {
        if (is_truth(operand(i), true)) return operand(i + 1);
      }
      return operand(operands.size() - 1);
    case Operator::coalesce:
      for (std::size_t i = 0; i < operands.size(); ++i) {
        if (Value value = operand(i); !is_null(value)) return value;
      }
      return {};
    case Operator::nullif: {
      const Value left = operand(0);
      return are_distinct(left, operand(1)) ? left : Value();
    }
    case Operator::least:
    case Operator::greatest: return evaluate_extreme(expression, inputs);
    case Operator::identity: {
      const Value value = operand(0);
      return is_null(value) ? std::string() : '=' + canonical_text(value);
    }
    case Operator::error_of:
      try {
        operand(0);
        return {};
      } catch (const EvaluationError& error) {
        return std::string(error.what());
      }
    default: return evaluate_strict(expression, inputs);
  }
}

bool all_hold(std::span<const Expression> conditions, const Inputs& inputs) {
  return !some_operand_settles(conditions, inputs,
                               [](const Value& value) { return !is_truth(value, true); });
}

bool can_fail(const Expression& expression) {
  return expression.op != Operator::error_of &&
         (operator_can_fail(expression) || std::ranges::any_of(expression.operands, can_fail));
}

}  // namespace certus
