#include "solver/query/expressions/functions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "solver/files/utf8.hpp"
#include "solver/query/expressions/calendar.hpp"
#include "solver/query/expressions/decimal.hpp"
#include "solver/query/expressions/values.hpp"

namespace certus {
namespace {

[[noreturn]] void fail_for_range(const Type& type) {
  throw EvaluationError(type_name(type) + " out of range");
}

Value checked_integer(Int128 number, const Type& type) {
  if (!fits_integer(number, type.kind)) fail_for_range(type);
  return static_cast<std::int64_t>(number);
}

template <class Number>
Number apply_to_numbers(Operator op, const Number& left, const Number& right) {
  switch (op) {
    case Operator::add: return left + right;
    case Operator::subtract: return left - right;
    case Operator::multiply: return left * right;
    case Operator::divide: return left / right;
    default: return left % right;
  }
}

Interval scaled_interval(const Interval& interval, Int128 factor) {
  return make_interval(interval.months * factor, interval.days * factor,
                       interval.microseconds * factor);
}

Value apply_to_times(Operator op, const Value& left, const Value& right) {
  if (op == Operator::multiply) {
    return scaled_interval(std::get<Interval>(left), std::get<std::int64_t>(right));
  }
  const int sign = op == Operator::add ? 1 : -1;
  if (const auto* date = std::get_if<Date>(&left)) {
    if (const auto* other = std::get_if<Date>(&right))
      return std::int64_t{date->days - other->days};
    // Any shift this large leaves the calendar, and negating it cannot overflow.
    constexpr std::int64_t far = 1 << 30;
    return add_days(*date, sign * std::clamp(std::get<std::int64_t>(right), -far, far));
  }
  if (const auto* other = std::get_if<Timestamp>(&right)) {
    const std::int64_t length = std::get<Timestamp>(left).microseconds - other->microseconds;
    return make_interval(0, length / microseconds_per_day, length % microseconds_per_day);
  }
  const Interval step = scaled_interval(std::get<Interval>(right), sign);
  if (const auto* timestamp = std::get_if<Timestamp>(&left)) return add_interval(*timestamp, step);
  const auto& start = std::get<Interval>(left);
  return make_interval(Int128{start.months} + step.months, Int128{start.days} + step.days,
                       Int128{start.microseconds} + step.microseconds);
}

Value cast_to_text(const Value& value, const Type& from, const Type& to) {
  const auto* truth = std::get_if<bool>(&value);
  Value text = truth == nullptr ? printed_text(value, from) : *truth ? "true" : "false";
  if (to.length == 0) return text;
  const Value cut =
      call_text_function(Function::left, std::array{text, Value(std::int64_t{to.length})});
  return *parse_value(std::get<std::string>(cut), to);
}

Value round_to(std::span<const Value> arguments, Rounding rounding) {
  constexpr std::int64_t widest = 2000;
  const std::int64_t scale = arguments.size() > 1 ? std::get<std::int64_t>(arguments[1]) : 0;
  return rescale(to_decimal(arguments[0]), static_cast<int>(std::clamp(scale, -widest, widest)),
                 rounding);
}

Value raise_to_power(const Decimal& base, const Decimal& exponent) {
  const auto whole = to_integer(exponent);
  if (!whole || std::is_neq(compare_decimals(Decimal{*whole}, exponent))) {
    throw EvaluationError("power is exact only for whole exponents");
  }
  return integer_power(base, *whole);
}

Value date_from_fields(std::span<const Value> fields) {
  const auto field = [&](std::size_t i) {
    return static_cast<int>(std::clamp<std::int64_t>(std::get<std::int64_t>(fields[i]), 0, 10'000));
  };
  const auto date = make_date({field(0), field(1), field(2)});
  if (!date) throw EvaluationError("date field value out of range");
  return *date;
}

}  // namespace

Value apply_arithmetic(Operator op, const Value& left, const Value& right, const Type& type) {
  if (type.kind == TypeKind::decimal) {
    return apply_to_numbers(op, to_decimal(left), to_decimal(right));
  }
  const auto* first = std::get_if<std::int64_t>(&left);
  if (first == nullptr) return apply_to_times(op, left, right);
  const std::int64_t second = std::get<std::int64_t>(right);
  if (second == 0 && (op == Operator::divide || op == Operator::modulo)) {
    throw EvaluationError("division by zero");
  }
  return checked_integer(apply_to_numbers<Int128>(op, *first, second), type);
}

Value negated(const Value& value, const Type& type) {
  if (const auto* interval = std::get_if<Interval>(&value)) return scaled_interval(*interval, -1);
  if (const auto* number = std::get_if<Decimal>(&value)) return -*number;
  return checked_integer(-Int128{std::get<std::int64_t>(value)}, type);
}

Value cast_value(const Value& value, const Type& from, const Type& to) {
  if (to.kind == TypeKind::text) return cast_to_text(value, from, to);
  if (const auto* text = std::get_if<std::string>(&value)) {
    if (auto parsed = parse_value(*text, to)) return std::move(*parsed);
    constexpr std::size_t shown = 60;
    throw EvaluationError(fmt::format("invalid input for type {}: \"{}\"", type_name(to),
                                      printable(std::string_view(*text).substr(0, shown))));
  }
  if (to.is_integer()) {
    if (const auto* truth = std::get_if<bool>(&value)) return std::int64_t{*truth ? 1 : 0};
    const auto whole = to_integer(to_decimal(value));
    if (!whole) fail_for_range(to);
    return checked_integer(*whole, to);
  }
  if (to.kind == TypeKind::decimal) {
    if (auto fitted = fit_decimal(to_decimal(value), to)) return std::move(*fitted);
    throw EvaluationError("numeric field overflow");
  }
  if (from.kind == to.kind) return value;
  if (to.kind == TypeKind::boolean) return std::get<std::int64_t>(value) != 0;
  if (to.kind == TypeKind::date) return date_of(std::get<Timestamp>(value));
  return midnight(std::get<Date>(value));
}

Value call_function(Function function, std::span<const Value> arguments, const Type& type) {
  const Value& first = arguments.front();
  switch (function) {
    case Function::abs: return sign_of(to_decimal(first)) < 0 ? negated(first, type) : first;
    case Function::sign: return Decimal{sign_of(to_decimal(first))};
    case Function::ceil: return round_to(arguments, Rounding::up);
    case Function::floor: return round_to(arguments, Rounding::down);
    case Function::round: return round_to(arguments, Rounding::half_away);
    case Function::trunc: return round_to(arguments, Rounding::toward_zero);
    case Function::div: return whole_quotient(to_decimal(first), to_decimal(arguments[1]));
    case Function::power: return raise_to_power(to_decimal(first), to_decimal(arguments[1]));
    case Function::sqrt: return square_root(to_decimal(first));
    case Function::extract: return extract_field(std::get<std::string>(first), arguments[1]);
    case Function::date_trunc:
      return truncate_to_field(std::get<std::string>(first), std::get<Timestamp>(arguments[1]));
    case Function::make_date: return date_from_fields(arguments);
    default: return call_text_function(function, arguments);
  }
}

}  // namespace certus
