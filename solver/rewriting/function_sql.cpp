// Functions and casts. Every form here can stand as an operand without parentheses around it.

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "solver/query/expressions/expression_text.hpp"
#include "solver/query/expressions/values.hpp"
#include "solver/rewriting/expression_sql.hpp"

namespace certus {
namespace {

/// A form for each engine but PostgreSQL; empty where it has none.
struct Forms {
  std::string_view duckdb;
  std::string_view sqlite;
  std::string_view spark;

  [[nodiscard]] std::string_view in(SqlDialect dialect) const {
    return dialect == SqlDialect::duckdb ? duckdb : dialect == SqlDialect::sqlite ? sqlite : spark;
  }
};

constexpr Forms everywhere(std::string_view form) { return {form, form, form}; }

/// What the operands must be for the forms to agree with PostgreSQL.
enum class Needs {
  nothing,
  whole_number,
  /// Each operand after the first is a constant number of at least 0, or of at least 1.
  counts,
  positive_counts,
  /// Each operand after the first is a constant, and neither 0 nor empty.
  plain_constants,
};

struct CallForms {
  Function function;
  std::size_t arity;
  Forms forms;
  Needs needs = Needs::nothing;
};

// In the C collation only ASCII letters have a case.
constexpr std::string_view ascii_lower =
    "translate({0}, 'ABCDEFGHIJKLMNOPQRSTUVWXYZ', 'abcdefghijklmnopqrstuvwxyz')";
constexpr std::string_view ascii_upper =
    "translate({0}, 'abcdefghijklmnopqrstuvwxyz', 'ABCDEFGHIJKLMNOPQRSTUVWXYZ')";

/// The first row that fits is taken.
constexpr CallForms call_forms[] = {
    {Function::abs, 1, everywhere("abs({0})")},
    {Function::sign, 1,
     everywhere("CASE WHEN {0} < 0 THEN -1 WHEN {0} > 0 THEN 1 WHEN {0} = 0 THEN 0 END")},
    {Function::ceil, 1, everywhere("{0}"), Needs::whole_number},
    {Function::floor, 1, everywhere("{0}"), Needs::whole_number},
    {Function::round, 1, everywhere("{0}"), Needs::whole_number},
    {Function::trunc, 1, everywhere("{0}"), Needs::whole_number},
    {Function::ceil,
     1,
     {"ceil({0})", "(CAST({0} AS INTEGER) + ({0} > CAST({0} AS INTEGER)))", "ceil({0})"}},
    {Function::floor,
     1,
     {"floor({0})", "(CAST({0} AS INTEGER) - ({0} < CAST({0} AS INTEGER)))", "floor({0})"}},
    {Function::round, 1, everywhere("round({0})")},
    {Function::round, 2, {"round({0}, {1})", "", "round({0}, {1})"}, Needs::counts},
    {Function::trunc, 1, {"trunc({0})", "CAST({0} AS INTEGER)", "({0} - {0} % 1)"}},
    {Function::concat, 2, everywhere("({0} || {1})")},
    {Function::length, 1, everywhere("length({0})")},
    {Function::octet_length, 1, {"strlen({0})", "length(CAST({0} AS BLOB))", "octet_length({0})"}},
    {Function::lower, 1, {ascii_lower, "lower({0})", ascii_lower}},
    {Function::upper, 1, {ascii_upper, "upper({0})", ascii_upper}},
    {Function::btrim, 1, {"trim({0}, ' ')", "trim({0})", "trim({0})"}},
    {Function::ltrim, 1, {"ltrim({0}, ' ')", "ltrim({0})", "ltrim({0})"}},
    {Function::rtrim, 1, {"rtrim({0}, ' ')", "rtrim({0})", "rtrim({0})"}},
    {Function::btrim, 2, {"trim({0}, {1})", "trim({0}, {1})", "trim(BOTH {1} FROM {0})"}},
    {Function::ltrim, 2, {"ltrim({0}, {1})", "ltrim({0}, {1})", "trim(LEADING {1} FROM {0})"}},
    {Function::rtrim, 2, {"rtrim({0}, {1})", "rtrim({0}, {1})", "trim(TRAILING {1} FROM {0})"}},
    {Function::substr, 2, everywhere("substr({0}, {1})"), Needs::positive_counts},
    {Function::substr, 3, everywhere("substr({0}, {1}, {2})"), Needs::positive_counts},
    // The engines count a start below 1 from the end.
    {Function::substr, 2, everywhere("substr({0}, CASE WHEN {1} < 1 THEN 1 ELSE {1} END)")},
    {Function::substr, 3,
     everywhere("substr({0}, CASE WHEN {1} < 1 THEN 1 ELSE {1} END, CASE WHEN {1} >= 1 THEN {2} "
                "WHEN {1} + {2} < 1 THEN 0 ELSE {1} + {2} - 1 END)")},
    {Function::left, 2, everywhere("substr({0}, 1, {1})"), Needs::counts},
    {Function::right,
     2,
     {"right({0}, {1})", "substr({0}, - {1})", "right({0}, {1})"},
     Needs::positive_counts},
    {Function::left, 2, {"left({0}, {1})"}},
    {Function::right, 2, {"right({0}, {1})"}},
    {Function::lpad, 3, {"lpad({0}, {1}, {2})", "", "lpad({0}, {1}, {2})"}, Needs::plain_constants},
    {Function::rpad, 3, {"rpad({0}, {1}, {2})", "", "rpad({0}, {1}, {2})"}, Needs::plain_constants},
    {Function::strpos, 2, everywhere("instr({0}, {1})")},
    {Function::starts_with, 2, everywhere("(substr({0}, 1, length({1})) = {1})")},
    {Function::replace,
     3,
     {"replace({0}, {1}, {2})", "CASE WHEN {2} IS NOT NULL THEN replace({0}, {1}, {2}) END",
      "replace({0}, {1}, {2})"}},
    {Function::translate, 3, {"translate({0}, {1}, {2})", "", "translate({0}, {1}, {2})"}},
    {Function::reverse, 1, {"", "", "reverse({0})"}},
    {Function::repeat, 2, {"repeat({0}, {1})", "", "repeat({0}, {1})"}, Needs::counts},
    {Function::split_part,
     3,
     {"CASE WHEN {0} IS NOT NULL THEN split_part({0}, {1}, {2}) END", "",
      "split_part({0}, {1}, {2})"},
     Needs::plain_constants},
    {Function::make_date, 3, {"make_date({0}, {1}, {2})", "", "make_date({0}, {1}, {2})"}},
};

struct FieldForms {
  Function function;
  std::string_view field;
  Forms forms;
};

constexpr FieldForms field_forms[] = {
    {Function::extract, "year", {"year({1})", "CAST(substr({1}, 1, 4) AS INTEGER)", "year({1})"}},
    {Function::extract,
     "quarter",
     {"quarter({1})", "((CAST(substr({1}, 6, 2) AS INTEGER) + 2) / 3)", "quarter({1})"}},
    {Function::extract,
     "month",
     {"month({1})", "CAST(substr({1}, 6, 2) AS INTEGER)", "month({1})"}},
    {Function::extract, "day", {"day({1})", "CAST(substr({1}, 9, 2) AS INTEGER)", "day({1})"}},
    {Function::extract, "hour", {"hour({1})", "CAST(substr({1}, 12, 2) AS INTEGER)", "hour({1})"}},
    {Function::extract,
     "minute",
     {"minute({1})", "CAST(substr({1}, 15, 2) AS INTEGER)", "minute({1})"}},
    {Function::extract,
     "dow",
     {"dayofweek({1})", "CAST(strftime('%w', substr({1}, 1, 10)) AS INTEGER)",
      "(dayofweek({1}) - 1)"}},
    {Function::extract,
     "doy",
     {"dayofyear({1})", "CAST(strftime('%j', substr({1}, 1, 10)) AS INTEGER)", "dayofyear({1})"}},
    {Function::date_trunc,
     "year",
     {"CAST(date_trunc('year', {1}) AS TIMESTAMP)", "(substr({1}, 1, 4) || '-01-01 00:00:00')",
      "CAST(trunc(CAST({1} AS DATE), 'year') AS TIMESTAMP_NTZ)"}},
    {Function::date_trunc,
     "month",
     {"CAST(date_trunc('month', {1}) AS TIMESTAMP)", "(substr({1}, 1, 7) || '-01 00:00:00')",
      "CAST(trunc(CAST({1} AS DATE), 'month') AS TIMESTAMP_NTZ)"}},
    {Function::date_trunc,
     "day",
     {"CAST(CAST({1} AS DATE) AS TIMESTAMP)", "(substr({1}, 1, 10) || ' 00:00:00')",
      "CAST(CAST({1} AS DATE) AS TIMESTAMP_NTZ)"}},
};

bool meets(std::span<const Expression> operands, Needs needs) {
  if (needs == Needs::nothing) return true;
  if (needs == Needs::whole_number) {
    const Expression& number = operands[0];
    return number.type.is_integer() || (number.op == Operator::cast && !number.type.scale &&
                                        number.operands[0].type.is_integer());
  }
  return std::ranges::all_of(operands.subspan(1), [&](const Expression& operand) {
    if (operand.op != Operator::constant) return false;
    if (const auto* number = std::get_if<std::int64_t>(&operand.value)) {
      return *number >= (needs == Needs::counts ? 0 : 1);
    }
    const auto* text = std::get_if<std::string>(&operand.value);
    return needs == Needs::plain_constants && text != nullptr && !text->empty();
  });
}

Forms cast_forms(const Type& from, const Type& to) {
  constexpr Forms to_text{"CAST({0} AS VARCHAR)", "CAST({0} AS TEXT)", "CAST({0} AS STRING)"};
  constexpr Forms as_it_is = everywhere("{0}");
  if (from.has_zone || to.has_zone) return {};
  if (to.is_integer()) {
    if (from.is_integer()) return {"CAST({0} AS BIGINT)", "{0}", "CAST({0} AS BIGINT)"};
    if (from.kind == TypeKind::decimal) return everywhere("CAST(round({0}) AS BIGINT)");
    if (from.kind == TypeKind::boolean) return everywhere("CAST({0} AS INTEGER)");
  }
  if (to.kind == TypeKind::decimal && from.is_number()) {
    const bool keeps_digits =
        !to.scale || from.is_integer() || (from.scale && *from.scale <= *to.scale);
    if (!keeps_digits) return {};
    return from.is_integer()
               ? Forms{"CAST({0} AS DECIMAL(19, 0))", "{0}", "CAST({0} AS DECIMAL(19, 0))"}
               : as_it_is;
  }
  if (to.kind == TypeKind::text && to.length == 0) {
    if (from.kind == TypeKind::text) return as_it_is;
    if (from.is_integer() || from.kind == TypeKind::date) return to_text;
    if (from.kind == TypeKind::boolean) {
      return everywhere("CASE WHEN {0} THEN 'true' WHEN NOT {0} THEN 'false' END");
    }
  }
  if (to.kind == TypeKind::boolean && from.is_integer()) return everywhere("({0} <> 0)");
  if (to.kind == TypeKind::timestamp && from.kind == TypeKind::date) {
    return {"CAST({0} AS TIMESTAMP)", "({0} || ' 00:00:00')", "CAST({0} AS TIMESTAMP_NTZ)"};
  }
  if (to.kind == TypeKind::date && from.kind == TypeKind::timestamp) {
    return {"CAST({0} AS DATE)", "substr({0}, 1, 10)", "CAST({0} AS DATE)"};
  }
  return from == to ? as_it_is : Forms{};
}

}  // namespace

std::string ExpressionSql::cast(const Expression& expression) const {
  const Expression& value = expression.operands[0];
  const Type& to = expression.type;
  if (dialect_ == SqlDialect::postgres) {
    return fmt::format("CAST({} AS {})", whole(value), type_name(to));
  }
  const std::string_view form = cast_forms(value.type, to).in(dialect_);
  if (!form.empty()) return filled(form, expression.operands);
  if (value.type.kind == TypeKind::decimal && to.kind == TypeKind::decimal &&
      dialect_ != SqlDialect::sqlite) {
    return fmt::format("round({}, {})", whole(value), *to.scale);
  }
  refuse_in(dialect_,
            value.type.kind == TypeKind::unknown
                ? "a cast of a column whose type is not given by --schema or --type"
                : fmt::format("a cast from {} to {}", type_name(value.type), type_name(to)));
}

std::string ExpressionSql::calendar_field(const Expression& expression) const {
  const std::string& field = std::get<std::string>(expression.operands[0].value);
  const Expression& moment = expression.operands[1];
  if (dialect_ == SqlDialect::postgres) {
    // Certus reads a moment with a zone in UTC, whatever the session's zone is.
    const bool has_zone = moment.type.has_zone;
    return expression.function == Function::extract
               ? fmt::format("extract({} FROM {}{})", field, operand(moment),
                             has_zone ? " AT TIME ZONE 'UTC'" : "")
               : fmt::format("date_trunc('{}', {}{})", field, whole(moment),
                             has_zone ? ", 'UTC'" : "");
  }
  for (const FieldForms& row : field_forms) {
    if (row.function != expression.function || row.field != field) continue;
    if (moment.type.kind == TypeKind::interval || moment.type.has_zone) break;
    return filled(row.forms.in(dialect_), expression.operands);
  }
  refuse_in(dialect_, fmt::format("{} of the {} of a {}", function_name(expression.function), field,
                                  type_name(moment.type)));
}

std::string ExpressionSql::call(const Expression& expression) const {
  const Function function = expression.function;
  const std::span operands(expression.operands);
  if (function == Function::extract || function == Function::date_trunc) {
    return calendar_field(expression);
  }
  if (dialect_ == SqlDialect::postgres && function != Function::concat) {
    const bool has_case =
        function == Function::lower || function == Function::upper || function == Function::initcap;
    if (function == Function::div) return filled("div({0}, nullif({1}, 0))", operands);
    return fmt::format("{}({})", function_name(function),
                       has_case ? operand(operands[0]) + " COLLATE \"C\"" : listed(operands));
  }
  for (const CallForms& row : call_forms) {
    if (row.function != function || row.arity != operands.size() || !meets(operands, row.needs)) {
      continue;
    }
    const std::string_view form = row.forms.in(dialect_);
    if (!form.empty()) return filled(form, operands);
  }
  refuse_in(dialect_, fmt::format("the function {} with these operands", function_name(function)));
}

}  // namespace certus
