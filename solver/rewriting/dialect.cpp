#include "solver/rewriting/dialect.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "solver/base/words.hpp"
#include "solver/query/expressions/calendar.hpp"
#include "solver/query/expressions/decimal.hpp"
#include "solver/query/expressions/expression_text.hpp"
#include "solver/query/expressions/values.hpp"

namespace certus {
namespace {

struct DialectNames {
  SqlDialect dialect;
  std::string_view flag;
  std::string_view engine;
};

constexpr std::array<DialectNames, 4> dialects{{{SqlDialect::postgres, "postgres", "PostgreSQL"},
                                                {SqlDialect::duckdb, "duckdb", "DuckDB"},
                                                {SqlDialect::sqlite, "sqlite", "SQLite"},
                                                {SqlDialect::spark, "spark", "Spark"}}};

/// Spark reads backslashes, and replaces ${...} in the statement before it parses that.
std::string spark_text(std::string_view text) {
  std::string result = "'";
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text.substr(i).starts_with("${")) {
      result += "\\u0024";
      continue;
    }
    if (text[i] == '\\' || text[i] == '\'') result += '\\';
    result += text[i];
  }
  return result + '\'';
}

std::string number_literal(const Value& value, SqlDialect dialect) {
  std::string digits = decimal_text(to_decimal(value));
  const std::size_t count = digits.size() - std::ranges::count_if(digits, [](char byte) {
                              return byte == '-' || byte == '.';
                            });
  // Beyond these, the engine reads a nearby floating-point number.
  const bool is_exact = dialect == SqlDialect::sqlite
                            ? count <= 15 || std::holds_alternative<std::int64_t>(value)
                            : count <= 38;
  if (!is_exact) refuse_in(dialect, "the number " + digits + ", which has too many digits");
  return digits.front() == '-' ? '(' + digits + ')' : digits;
}

std::string interval_literal(const Interval& interval, SqlDialect dialect) {
  if (dialect == SqlDialect::sqlite) refuse_in(dialect, "an interval");
  if (dialect == SqlDialect::duckdb) {
    return fmt::format("INTERVAL '{} months {} days {} microseconds'", interval.months,
                       interval.days, interval.microseconds);
  }
  return fmt::format("make_interval(0, {}, 0, {}, 0, 0, {})", interval.months, interval.days,
                     decimal_text(make_decimal(interval.microseconds, 6)));
}

}  // namespace

std::string_view to_text(SqlDialect dialect) {
  return dialects[static_cast<std::size_t>(dialect)].flag;
}

std::optional<SqlDialect> dialect_named(std::string_view name) {
  for (const DialectNames& names : dialects) {
    if (names.flag == name) return names.dialect;
  }
  return std::nullopt;
}

std::string_view engine_name(SqlDialect dialect) {
  return dialects[static_cast<std::size_t>(dialect)].engine;
}

void refuse_in(SqlDialect dialect, std::string_view construct) {
  throw InputError(fmt::format("{} cannot say this as Certus means it: {}; 'certus solve' can",
                               engine_name(dialect), construct));
}

std::string quoted_name(std::string_view name, SqlDialect dialect) {
  if (name.find('\0') != std::string_view::npos) refuse_in(dialect, "a name with a NUL byte");
  if (dialect != SqlDialect::spark) return sql_quoted(name, '"');
  if (name.find("${") != std::string_view::npos) refuse_in(dialect, "a name with ${");
  return sql_quoted(name, '`');
}

std::string text_literal(std::string_view text, SqlDialect dialect) {
  if (text.find('\0') != std::string_view::npos) refuse_in(dialect, "a text with a NUL byte");
  if (dialect == SqlDialect::spark) return spark_text(text);
  if (dialect != SqlDialect::postgres || text.find('\\') == std::string_view::npos) {
    return sql_quoted(text, '\'');
  }
  // This form means the same under either setting of standard_conforming_strings.
  std::string doubled;
  for (const char byte : text) doubled.append(byte == '\\' ? 2 : 1, byte);
  return 'E' + sql_quoted(doubled, '\'');
}

std::string value_literal(const Value& value, const Type& type, SqlDialect dialect) {
  if (const auto* text = std::get_if<std::string>(&value)) return text_literal(*text, dialect);
  if (dialect == SqlDialect::postgres) return sql_literal(value, type);
  if (is_null(value)) return "NULL";
  if (const auto* truth = std::get_if<bool>(&value)) return *truth ? "TRUE" : "FALSE";
  if (const auto* interval = std::get_if<Interval>(&value)) {
    return interval_literal(*interval, dialect);
  }
  const bool is_date = std::holds_alternative<Date>(value);
  if (!is_date && !std::holds_alternative<Timestamp>(value)) return number_literal(value, dialect);
  if (type.has_zone) refuse_in(dialect, "a timestamp with a time zone");
  std::string text = '\'' + canonical_text(value) + '\'';
  if (dialect == SqlDialect::sqlite) return text;
  return (is_date                        ? "DATE "
          : dialect == SqlDialect::spark ? "TIMESTAMP_NTZ "
                                         : "TIMESTAMP ") +
         text;
}

std::string_view null_safe_equality(SqlDialect dialect, bool is_negated) {
  if (dialect == SqlDialect::sqlite) return is_negated ? "IS NOT" : "IS";
  return is_negated ? "IS DISTINCT FROM" : "IS NOT DISTINCT FROM";
}

}  // namespace certus
