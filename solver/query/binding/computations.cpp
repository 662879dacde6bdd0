// The members of `Typing` for arithmetic, choices and functions.

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "solver/files/utf8.hpp"
#include "solver/query/atoms/scanner.hpp"
#include "solver/query/binding/typing.hpp"
#include "solver/query/expressions/calendar.hpp"
#include "solver/query/expressions/decimal.hpp"
#include "solver/query/expressions/expression_text.hpp"
#include "solver/query/expressions/values.hpp"
#include "solver/query/schema/names.hpp"

namespace certus {
namespace {

struct FunctionForm {
  std::string_view name;
  Function function;
  /// A letter for each argument: text, integer, number or anything. A capital may be left out.
  std::string_view arguments;
  TypeKind result;
};

constexpr auto function_forms = [] {
  using enum Function;
  constexpr TypeKind text = TypeKind::text;
  constexpr TypeKind integer = TypeKind::integer;
  constexpr TypeKind decimal = TypeKind::decimal;
  return std::to_array<FunctionForm>({
      {"abs", abs, "n", decimal},
      {"sign", sign, "n", decimal},
      {"ceil", ceil, "n", decimal},
      {"ceiling", ceil, "n", decimal},
      {"floor", floor, "n", decimal},
      {"round", round, "nI", decimal},
      {"trunc", trunc, "nI", decimal},
      {"div", div, "nn", decimal},
      {"mod", none, "nn", decimal},
      {"power", power, "nn", decimal},
      {"pow", power, "nn", decimal},
      {"sqrt", sqrt, "n", decimal},
      {"length", length, "t", integer},
      {"char_length", length, "t", integer},
      {"character_length", length, "t", integer},
      {"octet_length", octet_length, "t", integer},
      {"lower", lower, "t", text},
      {"upper", upper, "t", text},
      {"initcap", initcap, "t", text},
      {"btrim", btrim, "tT", text},
      {"ltrim", ltrim, "tT", text},
      {"rtrim", rtrim, "tT", text},
      {"substr", substr, "tiI", text},
      {"substring", substr, "tiI", text},
      {"left", left, "ti", text},
      {"right", right, "ti", text},
      {"lpad", lpad, "tiT", text},
      {"rpad", rpad, "tiT", text},
      {"strpos", strpos, "tt", integer},
      {"position", strpos, "tt", integer},
      {"starts_with", starts_with, "tt", TypeKind::boolean},
      {"replace", replace, "ttt", text},
      {"translate", translate, "ttt", text},
      {"reverse", reverse, "t", text},
      {"repeat", repeat, "ti", text},
      {"split_part", split_part, "tti", text},
      {"extract", extract, "ta", decimal},
      {"date_part", extract, "ta", decimal},
      {"date_trunc", date_trunc, "ta", TypeKind::timestamp},
      {"make_date", make_date, "iii", TypeKind::date},
  });
}();

bool is_untyped(const Typed& operand) {
  return operand.kind() == TypeKind::unknown && operand.is_constant();
}

bool is_of_calendar(const Typed& operand) { return operand.kind() >= TypeKind::date; }

std::optional<int> result_scale(Function function, std::span<const Typed> arguments) {
  if (function == Function::power || function == Function::sqrt) return std::nullopt;
  if (function == Function::div || arguments.size() == 1) return 0;
  const auto* digits = std::get_if<std::int64_t>(&arguments[1].expression.value);
  if (digits == nullptr || *digits > 1000) return std::nullopt;
  return static_cast<int>(std::max<std::int64_t>(*digits, 0));
}

std::string unknown_function_cause(const std::string& name) {
  if (name == "now")
    return "now() is not supported, as an answer must not depend on the day; write the date";
  std::vector<std::string> names{"concat",   "concat_ws", "coalesce", "nullif", "least",
                                 "greatest", "count",     "sum",      "min",    "max"};
  for (const FunctionForm& form : function_forms) names.emplace_back(form.name);
  const std::string suggestion = suggest_name(names, name);
  return fmt::format("the function {} is not supported{}", printable(name),
                     suggestion.ends_with('?') ? suggestion : "");
}

}  // namespace

Typed Typing::arithmetic(Operator op, Typed left, Typed right, std::size_t position) {
  if (is_of_calendar(left) || is_of_calendar(right)) {
    return calendar_arithmetic(op, std::move(left), std::move(right), position);
  }
  std::vector<Typed> sides = operand_list(std::move(left), std::move(right));
  const Type numbers{TypeKind::decimal};
  for (std::size_t i = 0; i < 2; ++i) {
    if (sides[i].type().is_number()) continue;
    const bool follows = is_untyped(sides[i]) && sides[1 - i].type().is_number();
    sides[i] =
        convert(std::move(sides[i]), follows ? sides[1 - i].type() : numbers, operator_symbol(op));
  }
  Type type{std::max(sides[0].kind(), sides[1].kind())};
  if (type.kind == TypeKind::decimal) {
    const auto first = scale_of(sides[0].type());
    const auto second = scale_of(sides[1].type());
    if (first && second && op != Operator::divide) {
      type = decimal_type(op == Operator::multiply ? *first + *second : std::max(*first, *second));
    }
  } else if (std::min(sides[0].kind(), sides[1].kind()) == TypeKind::unknown) {
    type = {TypeKind::unknown};
  }
  return make(op, type, std::move(sides), position);
}

Typed Typing::calendar_arithmetic(Operator op, Typed left, Typed right, std::size_t position) {
  using enum TypeKind;
  const std::string_view sign = operator_symbol(op);
  for (const auto& [side, other] : {std::pair(&left, &right), {&right, &left}}) {
    if (!is_untyped(*side)) continue;
    const auto* text_value = std::get_if<std::string>(&side->expression.value);
    const bool is_alike = op == Operator::subtract &&
                          (text_value == nullptr || parse_value(*text_value, other->type()));
    *side = read_literal(
        *side, is_alike ? other->type() : Type{op == Operator::multiply ? bigint : interval});
  }
  const bool commutes = op == Operator::add || op == Operator::multiply;
  if (commutes && (left.type().is_number() || (left.kind() == interval && is_of_calendar(right)))) {
    std::swap(left, right);
  }
  const bool is_sum = op == Operator::add || op == Operator::subtract;
  Type type{unknown};
  if (left.kind() == unknown || right.kind() == unknown) {
    // Nothing can be said.
  } else if (right.type().is_integer() && left.kind() == (is_sum ? date : interval) &&
             op <= Operator::multiply) {
    type = left.type();
  } else if (is_sum && right.kind() == interval && is_of_calendar(left)) {
    if (left.kind() == date) left = convert(std::move(left), {timestamp}, sign);
    type = left.type();
  } else if (op == Operator::subtract && left.kind() == date && right.kind() == date) {
    type = {integer};
  } else if (op == Operator::subtract && is_of_calendar(left) && is_of_calendar(right) &&
             left.kind() != interval) {
    left = convert(std::move(left), {timestamp}, sign);
    right = convert(std::move(right), {timestamp}, sign);
    type = {interval};
  } else {
    const bool blames_left = !is_of_calendar(left);
    fail_for_type(blames_left ? left : right, blames_left ? Type{date} : left.type(),
                  fmt::format("{} {} {} is not supported", type_name({left.kind()}), sign,
                              type_name({right.kind()})));
  }
  return make(op, type, operand_list(std::move(left), std::move(right)), position);
}

Typed Typing::negative(Typed operand, std::size_t position) {
  if (!operand.type().is_number() && operand.kind() != TypeKind::interval) {
    operand = convert(std::move(operand), {TypeKind::decimal}, "-");
  }
  const Type type = operand.type();
  return make(Operator::negate, type, operand_list(std::move(operand)), position);
}

Typed Typing::choice(Operator op, std::vector<Typed> operands, std::size_t position) {
  const std::string_view what = operator_symbol(op);
  std::vector<std::size_t> places;
  std::vector<Typed> results;
  for (std::size_t i = 0; i < operands.size(); ++i) {
    if (op == Operator::case_when && i % 2 == 0 && i + 1 < operands.size()) {
      operands[i] = convert(std::move(operands[i]), {TypeKind::boolean}, "WHEN");
    } else {
      places.push_back(i);
      results.push_back(std::move(operands[i]));
    }
  }
  Type type = common_type(results, what);
  if (op == Operator::nullif && results[0].kind() != TypeKind::unknown) {
    // The result is the first operand, as the comparison sees it.
    if (type.kind != TypeKind::decimal && results[0].kind() != type.kind) {
      return choice(Operator::case_when,
                    operand_list(compare(Operator::equal, copy(results[0]), results[1], position),
                                 constant({}, {TypeKind::unknown}, position), results[0]),
                    position);
    }
  }
  std::vector<std::optional<int>> scales;
  for (std::size_t i = 0; i < results.size(); ++i) {
    const Typed& result = operands[places[i]] = convert(std::move(results[i]), type, what);
    const bool never_shows = (op == Operator::nullif && i > 0) ||
                             (result.is_constant() && is_null(result.expression.value));
    if (!never_shows) scales.push_back(scale_of(result.type()));
  }
  if (type.kind == TypeKind::decimal) {
    const bool agree = std::ranges::adjacent_find(scales, std::not_equal_to()) == scales.end();
    type = decimal_type(agree && !scales.empty() ? scales.front() : std::nullopt);
  }
  return make(op, type, std::move(operands), position);
}

Typed Typing::call(const std::string& name, std::vector<Typed> arguments, std::size_t position) {
  if (name == "||" || name == "concat" || name == "concat_ws") {
    return concatenation(name, std::move(arguments), position);
  }
  if (name == "like_escape" && arguments.size() == 2) return escaped_pattern(arguments, position);
  const auto* form = std::ranges::find(function_forms, name, &FunctionForm::name);
  if (form == function_forms.end()) fail(position, unknown_function_cause(name));
  const std::size_t most = form->arguments.size();
  const std::size_t fewest = most - (form->arguments.back() < 'a' ? 1 : 0);
  if (arguments.size() < fewest || arguments.size() > most) {
    fail(position, fmt::format("{} takes {}{} argument{}", name,
                               fewest < most ? fmt::format("{} or ", fewest) : "", most,
                               most == 1 ? "" : "s"));
  }
  if (name == "mod") return arithmetic(Operator::modulo, arguments[0], arguments[1], position);
  // With a text in second place, PostgreSQL would match a regular expression.
  if (name == "substring" && is_untyped(arguments[1]) && !is_null(arguments[1].expression.value)) {
    fail(position, "regular expressions are not supported");
  }
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const char letter = static_cast<char>(form->arguments[i] | 0x20);
    Typed& argument = arguments[i];
    if (letter == 'a' || (letter != 't' && argument.type().is_integer())) continue;
    const TypeKind kind = letter == 't'   ? TypeKind::text
                          : letter == 'i' ? TypeKind::integer
                                          : TypeKind::decimal;
    argument = convert(std::move(argument), {kind}, name);
  }
  const Function function = form->function;
  if (form->arguments.back() == 'a') return calendar_call(function, std::move(arguments), position);
  Type type{form->result};
  if (function == Function::abs) {
    type = arguments[0].type();
  } else if (type.kind == TypeKind::decimal) {
    type = decimal_type(result_scale(function, arguments));
  }
  return make(Operator::call, type, std::move(arguments), position, function);
}

Typed Typing::calendar_call(Function function, std::vector<Typed> arguments, std::size_t position) {
  const std::string_view name = function_name(function);
  const auto* written = std::get_if<std::string>(&arguments[0].expression.value);
  const std::string field(written != nullptr ? field_name(*written) : "");
  if (field.empty()) {
    fail(arguments[0].position,
         fmt::format("{} needs a field such as year, month, day or hour", name));
  }
  arguments[0].expression.value = field;
  Typed& moment = arguments[1];
  const bool extracts = function == Function::extract;
  if (!extracts || !is_of_calendar(moment)) {
    const bool gains_zone = moment.kind() == TypeKind::date;
    moment =
        convert(std::move(moment), {.kind = TypeKind::timestamp, .has_zone = gains_zone}, name);
  }
  Type type = moment.type();
  try {
    const Value sample = type.kind == TypeKind::date       ? Value(Date{})
                         : type.kind == TypeKind::interval ? Value(Interval{})
                                                           : Value(Timestamp{});
    if (extracts) {
      const int scale = extract_field(field, sample).scale;
      type = decimal_type(scale);
    } else {
      truncate_to_field(field, Timestamp{});
    }
  } catch (const EvaluationError& error) {
    fail(arguments[0].position, error.what());
  }
  return make(Operator::call, type, std::move(arguments), position, function);
}

Typed Typing::concatenation(const std::string& name, std::vector<Typed> parts,
                            std::size_t position) {
  const Type text{TypeKind::text};
  const auto word = [&](const char* spelling) {
    return constant(std::string(spelling), text, position);
  };
  const auto join = [&](Typed left, Typed right) {
    return make(Operator::call, text, operand_list(std::move(left), std::move(right)), position,
                Function::concat);
  };
  const bool has_separator = name == "concat_ws";
  if (parts.size() < (has_separator ? 2 : 1)) fail(position, name + " needs more arguments");
  for (Typed& part : parts) {
    // The functions print their arguments, where the operator casts them.
    if (name != "||" && part.kind() == TypeKind::boolean) {
      part = choice(Operator::case_when,
                    operand_list(copy(part), word("t"), negation(part), word("f"),
                                 constant({}, text, position)),
                    position);
    } else if (name != "||" && part.kind() == TypeKind::text && part.type().length > 0) {
      part = call("rpad", operand_list(part, number(std::to_string(part.type().length), position)),
                  position);
    }
    if (part.kind() != TypeKind::text) part = cast(std::move(part), text, position);
  }
  if (name == "||") return join(std::move(parts[0]), std::move(parts[1]));
  std::optional<Typed> all;
  for (std::size_t i = has_separator ? 1 : 0; i < parts.size(); ++i) {
    Typed part = has_separator ? join(copy(parts[0]), std::move(parts[i])) : std::move(parts[i]);
    part = choice(Operator::coalesce, operand_list(std::move(part), word("")), position);
    all = all ? join(std::move(*all), std::move(part)) : std::move(part);
  }
  if (!has_separator) return std::move(*all);
  Typed start = arithmetic(Operator::add, call("length", operand_list(parts[0]), position),
                           number("1", position), position);
  return call("substr", operand_list(std::move(*all), std::move(start)), position);
}

Typed Typing::escaped_pattern(std::span<const Typed> arguments, std::size_t position) const {
  const auto* pattern = std::get_if<std::string>(&arguments[0].expression.value);
  const auto* escape = std::get_if<std::string>(&arguments[1].expression.value);
  if (pattern == nullptr || escape == nullptr || escape->size() > 1) {
    fail(position, "ESCAPE needs a constant pattern and at most one ASCII character");
  }
  std::string standard;
  bool is_escaped = false;
  for (const char byte : *pattern) {
    const bool escapes = !is_escaped && escape->starts_with(byte);
    if (escapes || (byte == '\\' && !is_escaped)) standard += '\\';
    if (!escapes) standard += byte;
    is_escaped = escapes;
  }
  return literal(std::move(standard), position);
}

}  // namespace certus
