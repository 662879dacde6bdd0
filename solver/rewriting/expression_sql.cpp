#include "solver/rewriting/expression_sql.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "solver/files/utf8.hpp"
#include "solver/query/expressions/calendar.hpp"
#include "solver/query/expressions/decimal.hpp"

namespace certus {
namespace {

/// Some forms repeat an operand, so nesting them could grow without bound.
constexpr std::size_t max_expression_bytes = std::size_t{4} << 20;

bool has_kind(const Expression& expression, TypeKind kind) {
  return std::ranges::any_of(expression.operands,
                             [&](const Expression& operand) { return operand.type.kind == kind; });
}

const std::string* constant_text(const Expression& expression) {
  return expression.op == Operator::constant ? std::get_if<std::string>(&expression.value)
                                             : nullptr;
}

/// A LIKE pattern for GLOB, which heeds case, or else with no needless escape, which Spark refuses.
std::string translated_pattern(std::string_view pattern, bool is_glob) {
  std::string result;
  for (std::size_t i = 0; i < pattern.size(); ++i) {
    const bool is_escaped = pattern[i] == '\\';
    if (is_escaped && ++i == pattern.size()) {
      throw InputError("LIKE pattern must not end with escape character");
    }
    const char byte = pattern[i];
    if (!is_escaped && (byte == '%' || byte == '_')) {
      result += !is_glob ? byte : byte == '%' ? '*' : '?';
    } else if (is_glob && (byte == '*' || byte == '?' || byte == '[')) {
      result += {'[', byte, ']'};
    } else {
      if (!is_glob && (byte == '%' || byte == '_' || byte == '\\')) result += '\\';
      result += byte;
    }
  }
  return result;
}

}  // namespace

std::string ExpressionSql::whole(const Expression& expression) const {
  std::string text = spell(expression);
  if (text.size() > max_expression_bytes) refuse_in(dialect_, "an expression of this size");
  return text;
}

std::string ExpressionSql::operand(const Expression& expression) const {
  switch (expression.op) {
    case Operator::constant:
    case Operator::column:
    case Operator::variable:
    case Operator::case_when:
    case Operator::coalesce:
    case Operator::nullif:
    case Operator::least:
    case Operator::greatest:
    case Operator::cast:
    case Operator::call: return whole(expression);
    default: return '(' + whole(expression) + ')';
  }
}

std::string ExpressionSql::conjunct(const Expression& expression) const {
  return expression.op == Operator::logical_or ? operand(expression) : whole(expression);
}

std::string ExpressionSql::spell(const Expression& expression) const {
  const std::span operands(expression.operands);
  switch (expression.op) {
    case Operator::constant: return value_literal(expression.value, expression.type, dialect_);
    case Operator::column:
    case Operator::variable: return name_(expression);
    case Operator::logical_and:
    case Operator::logical_or: return connective(expression);
    case Operator::logical_not: return "NOT " + operand(operands[0]);
    case Operator::equal: return filled("{0} = {1}", operands);
    case Operator::not_equal: return filled("{0} <> {1}", operands);
    case Operator::less: return comparison(expression, "<");
    case Operator::less_equal: return comparison(expression, "<=");
    case Operator::greater: return comparison(expression, ">");
    case Operator::greater_equal: return comparison(expression, ">=");
    case Operator::distinct:
    case Operator::not_distinct:
      return fmt::format("{} {} {}", operand(operands[0]),
                         null_safe_equality(dialect_, expression.op == Operator::distinct),
                         operand(operands[1]));
    case Operator::is_null: return filled("{0} IS NULL", operands);
    case Operator::is_not_null: return filled("{0} IS NOT NULL", operands);
    case Operator::in_list:
      return fmt::format("{} IN ({})", operand(operands[0]), listed(operands.subspan(1)));
    case Operator::like:
    case Operator::ilike: return pattern_match(expression);
    case Operator::add:
    case Operator::subtract:
    case Operator::multiply: return arithmetic(expression);
    case Operator::divide:
    case Operator::modulo: return division(expression);
    case Operator::negate: return "- " + operand(operands[0]);
    case Operator::case_when: return choice(expression);
    case Operator::coalesce:
      return operands.size() == 1 ? operand(operands[0]) : "coalesce(" + listed(operands) + ')';
    case Operator::nullif: return "nullif(" + listed(operands) + ')';
    case Operator::least:
    case Operator::greatest: return extreme(expression);
    case Operator::cast: return cast(expression);
    case Operator::call: return call(expression);
    case Operator::identity:
    case Operator::error_of: break;
  }
  throw std::logic_error("an operator of lowering reached the SQL writer");
}

std::string ExpressionSql::listed(std::span<const Expression> expressions) const {
  std::string text;
  for (const Expression& expression : expressions) {
    text += (text.empty() ? "" : ", ") + whole(expression);
  }
  return text;
}

std::string ExpressionSql::in_byte_order(const Expression& expression) const {
  const bool needs_collation =
      dialect_ == SqlDialect::postgres && expression.type.kind == TypeKind::text;
  return operand(expression) + (needs_collation ? " COLLATE \"C\"" : "");
}

std::string ExpressionSql::connective(const Expression& expression) const {
  std::string text;
  for (const Expression& part : expression.operands) {
    if (!text.empty()) text += expression.op == Operator::logical_and ? " AND " : " OR ";
    text += conjunct(part);
  }
  return text;
}

std::string ExpressionSql::comparison(const Expression& expression, std::string_view sign) const {
  const Expression& left = expression.operands[0];
  const Expression& right = expression.operands[1];
  if (dialect_ != SqlDialect::postgres && has_kind(expression, TypeKind::interval)) {
    refuse_in(dialect_, "comparing intervals");
  }
  const bool is_right_text = right.type.kind == TypeKind::text;
  return fmt::format("{} {} {}", is_right_text ? operand(left) : in_byte_order(left), sign,
                     in_byte_order(right));
}

std::string ExpressionSql::choice(const Expression& expression) const {
  const auto& operands = expression.operands;
  std::string text = "CASE";
  for (std::size_t i = 0; i + 1 < operands.size(); i += 2) {
    text += " WHEN " + whole(operands[i]) + " THEN " + whole(operands[i + 1]);
  }
  return text + " ELSE " + whole(operands.back()) + " END";
}

std::string ExpressionSql::extreme(const Expression& expression) const {
  const auto& operands = expression.operands;
  if (operands.size() == 1) return operand(operands[0]);
  const bool is_least = expression.op == Operator::least;
  std::vector<std::string> parts;
  parts.reserve(operands.size());
  for (const Expression& part : operands) {
    // SQLite's min and max are NULL if any operand is.
    parts.push_back(dialect_ == SqlDialect::sqlite
                        ? fmt::format("coalesce({}, {})", whole(part), listed(operands))
                        : in_byte_order(part));
  }
  const std::string_view name = dialect_ == SqlDialect::sqlite ? (is_least ? "min" : "max")
                                                               : (is_least ? "least" : "greatest");
  return fmt::format("{}({})", name, fmt::join(parts, ", "));
}

std::string ExpressionSql::pattern_match(const Expression& expression) const {
  const bool folds_case = expression.op == Operator::ilike;
  const auto folded = [&](const Expression& text) {
    if (!folds_case) return operand(text);
    return call({.op = Operator::call,
                 .type = {TypeKind::text},
                 .operands = {text},
                 .function = Function::lower});
  };
  const std::string subject = folded(expression.operands[0]);
  const bool is_glob = dialect_ == SqlDialect::sqlite;
  const std::string* const constant = constant_text(expression.operands[1]);
  if (constant == nullptr && (is_glob || dialect_ == SqlDialect::spark)) {
    refuse_in(dialect_, "LIKE with a pattern that is not constant");
  }
  const std::string pattern =
      constant == nullptr
          ? folded(expression.operands[1])
          : text_literal(
                translated_pattern(folds_case ? lower_case(*constant) : *constant, is_glob),
                dialect_);
  const bool needs_escape = dialect_ == SqlDialect::duckdb &&
                            (constant == nullptr || pattern.find('\\') != std::string::npos);
  return subject + (is_glob ? " GLOB " : " LIKE ") + pattern + (needs_escape ? " ESCAPE '\\'" : "");
}

std::string ExpressionSql::arithmetic(const Expression& expression) const {
  if (dialect_ != SqlDialect::postgres &&
      (has_kind(expression, TypeKind::date) || has_kind(expression, TypeKind::timestamp) ||
       has_kind(expression, TypeKind::interval))) {
    return calendar_arithmetic(expression);
  }
  if (dialect_ == SqlDialect::sqlite && has_kind(expression, TypeKind::decimal)) {
    refuse_in(dialect_, "arithmetic on decimals, which it holds in floating point");
  }
  return filled(expression.op == Operator::add        ? "{0} + {1}"
                : expression.op == Operator::subtract ? "{0} - {1}"
                                                      : "{0} * {1}",
                expression.operands);
}

std::string ExpressionSql::division(const Expression& expression) const {
  const bool is_quotient = expression.op == Operator::divide;
  const bool has_decimal = has_kind(expression, TypeKind::decimal);
  if (has_decimal && dialect_ != SqlDialect::postgres &&
      (is_quotient || dialect_ == SqlDialect::sqlite)) {
    refuse_in(dialect_, "division of decimals, which it rounds in another way");
  }
  if (is_quotient && has_kind(expression, TypeKind::unknown) &&
      (dialect_ == SqlDialect::spark || dialect_ == SqlDialect::duckdb)) {
    refuse_in(dialect_, "division of a column whose type is not given by --schema or --type");
  }
  const std::string_view sign = !is_quotient                     ? "%"
                                : dialect_ == SqlDialect::duckdb ? "//"
                                : dialect_ == SqlDialect::spark  ? "div"
                                                                 : "/";
  const Expression& divisor = expression.operands[1];
  const bool is_safe = divisor.op == Operator::constant && !is_null(divisor.value) &&
                       divisor.type.is_number() && sign_of(to_decimal(divisor.value)) != 0;
  return fmt::format("{} {} {}", operand(expression.operands[0]), sign,
                     is_safe ? operand(divisor) : "nullif(" + whole(divisor) + ", 0)");
}

std::string ExpressionSql::calendar_arithmetic(const Expression& expression) const {
  std::vector<Expression> operands = expression.operands;
  const bool adds = expression.op == Operator::add;
  const auto is_moment = [](const Expression& part) {
    return part.type.kind == TypeKind::date || part.type.kind == TypeKind::timestamp;
  };
  if (adds && !is_moment(operands[0])) std::swap(operands[0], operands[1]);
  const TypeKind step = operands[1].type.kind;
  if (!is_moment(operands[0]) || step == TypeKind::timestamp) {
    refuse_in(dialect_, "an interval that is computed from the data");
  }
  const bool is_sqlite = dialect_ == SqlDialect::sqlite;
  if (step == TypeKind::date) {
    return filled(is_sqlite ? "CAST(julianday({0}) - julianday({1}) AS INTEGER)"
                  : dialect_ == SqlDialect::spark ? "datediff({0}, {1})"
                                                  : "{0} - {1}",
                  operands);
  }
  if (step != TypeKind::interval) {
    if (is_sqlite) {
      return filled(adds ? "date({0}, {1} || ' days')" : "date({0}, (- {1}) || ' days')", operands);
    }
    const std::string days =
        filled(adds ? "CAST({1} AS INTEGER)" : "- CAST({1} AS INTEGER)", operands);
    return dialect_ == SqlDialect::spark ? fmt::format("date_add({}, {})", whole(operands[0]), days)
                                         : fmt::format("{} + {}", operand(operands[0]), days);
  }
  if (!is_sqlite) return filled(adds ? "{0} + {1}" : "{0} - {1}", operands);
  const auto* const interval = std::get_if<Interval>(&operands[1].value);
  if (interval == nullptr || interval->months != 0 || interval->microseconds != 0) {
    refuse_in(dialect_, "adding an interval other than a constant number of days");
  }
  return fmt::format("date(substr({0}, 1, 10), '{1} days') || substr({0}, 11)", whole(operands[0]),
                     (adds ? 1 : -1) * std::int64_t{interval->days});
}

std::string ExpressionSql::filled(std::string_view form, std::span<const Expression> with) const {
  std::vector<std::string> spelled(with.size());
  std::string text;
  for (std::size_t i = 0; i < form.size(); ++i) {
    if (form[i] != '{') {
      text += form[i];
      continue;
    }
    const std::size_t place = form[i + 1] - '0';
    if (spelled[place].empty()) spelled[place] = operand(with[place]);
    text += spelled[place];
    i += 2;
  }
  return text;
}

}  // namespace certus
