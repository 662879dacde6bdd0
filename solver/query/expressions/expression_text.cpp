#include "solver/query/expressions/expression_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "solver/files/utf8.hpp"
#include "solver/query/expressions/values.hpp"

namespace certus {
namespace {

std::string with_doubled_quotes(std::string_view text, char quote) {
  std::string quoted(1, quote);
  for (const char byte : text) quoted.append(byte == quote ? 2 : 1, byte);
  return quoted + quote;
}

/// The operands, and what stands between or before them.
std::string spell_operator(const Expression& expression, const std::vector<std::string>& parts) {
  const auto joined = [&](std::string_view separator, std::size_t first = 0) {
    std::string text;
    for (std::size_t i = first; i < parts.size(); ++i) {
      text.append(i > first ? separator : "").append(parts[i]);
    }
    return text;
  };
  const std::string symbol(operator_symbol(expression.op));
  switch (expression.op) {
    case Operator::logical_not: return "NOT " + parts[0];
    case Operator::negate: return '-' + parts[0];
    case Operator::is_null:
    case Operator::is_not_null: return parts[0] + ' ' + symbol;
    case Operator::in_list: return fmt::format("{} IN ({})", parts[0], joined(", ", 1));
    case Operator::cast: return fmt::format("CAST({} AS {})", parts[0], type_name(expression.type));
    case Operator::case_when: {
      std::string text = "CASE";
      for (std::size_t i = 0; i + 1 < parts.size(); i += 2) {
        text += fmt::format(" WHEN {} THEN {}", parts[i], parts[i + 1]);
      }
      return fmt::format("{} ELSE {} END", text, parts.back());
    }
    case Operator::call:
      if (expression.function == Function::concat) return joined(" || ");
      if (expression.function == Function::extract) {
        return fmt::format("EXTRACT({} FROM {})",
                           std::get<std::string>(expression.operands[0].value), parts[1]);
      }
      return fmt::format("{}({})", function_name(expression.function), joined(", "));
    default:
      if (expression.op <= Operator::modulo) return joined(' ' + symbol + ' ');
      return fmt::format("{}({})", symbol, joined(", "));
  }
}

bool needs_parentheses(const Expression& operand, const std::string& text) {
  return (operand.op >= Operator::logical_and && operand.op <= Operator::negate) ||
         operand.function == Function::concat || text.starts_with('-');
}

}  // namespace

std::string_view function_name(Function function) {
  static constexpr std::array names{
      "",        "abs",     "sign",       "ceil",    "floor",       "round",        "trunc",
      "div",     "power",   "sqrt",       "concat",  "length",      "octet_length", "lower",
      "upper",   "initcap", "btrim",      "ltrim",   "rtrim",       "substr",       "left",
      "right",   "lpad",    "rpad",       "strpos",  "starts_with", "replace",      "translate",
      "reverse", "repeat",  "split_part", "extract", "date_trunc",  "make_date"};
  static_assert(names.size() == static_cast<std::size_t>(Function::make_date) + 1);
  return names[static_cast<std::size_t>(function)];
}

std::string_view operator_symbol(Operator op) {
  static constexpr std::array symbols{"",
                                      "",
                                      "",
                                      "AND",
                                      "OR",
                                      "NOT",
                                      "=",
                                      "<>",
                                      "<",
                                      "<=",
                                      ">",
                                      ">=",
                                      "IS DISTINCT FROM",
                                      "IS NOT DISTINCT FROM",
                                      "IS NULL",
                                      "IS NOT NULL",
                                      "IN",
                                      "LIKE",
                                      "ILIKE",
                                      "+",
                                      "-",
                                      "*",
                                      "/",
                                      "%",
                                      "-",
                                      "CASE",
                                      "COALESCE",
                                      "NULLIF",
                                      "LEAST",
                                      "GREATEST",
                                      "CAST",
                                      "",
                                      "identity",
                                      "error_of"};
  static_assert(symbols.size() == static_cast<std::size_t>(Operator::error_of) + 1);
  return symbols[static_cast<std::size_t>(op)];
}

std::string sql_identifier(std::string_view name) {
  const auto is_plain = [](char byte) {
    return (byte >= 'a' && byte <= 'z') || is_digit(byte) || byte == '_';
  };
  const bool is_bare = !name.empty() && !is_digit(name[0]) && std::ranges::all_of(name, is_plain);
  return is_bare ? std::string(name) : with_doubled_quotes(name, '"');
}

std::string sql_literal(const Value& value, const Type& type) {
  if (is_null(value)) return "NULL";
  if (const auto* truth = std::get_if<bool>(&value)) return *truth ? "TRUE" : "FALSE";
  if (type.is_number()) return printed_text(value, type);
  const std::string quoted = with_doubled_quotes(printed_text(value, type), '\'');
  return std::holds_alternative<std::string>(value) ? quoted : type_name(type) + ' ' + quoted;
}

std::string expression_text(const Expression& expression,
                            const std::function<std::string(const Expression& input)>& name) {
  if (expression.is_input()) return name(expression);
  if (expression.op == Operator::constant) return sql_literal(expression.value, expression.type);
  const bool is_infix =
      expression.op <= Operator::negate || expression.function == Function::concat;
  std::vector<std::string> parts;
  for (const Expression& operand : expression.operands) {
    const std::string text = expression_text(operand, name);
    parts.push_back(is_infix && needs_parentheses(operand, text) ? '(' + text + ')' : text);
  }
  return spell_operator(expression, parts);
}

}  // namespace certus
