// The input is read as a schema, and as a query in SQL or atoms, which is then bound, lowered and
// evaluated on a row.

#include <algorithm>

#include "solver/query/expressions/evaluate.hpp"
#include "solver/query/expressions/values.hpp"
#include "solver/query/lowering/lower.hpp"
#include "solver/query/sql/schema_reader.hpp"
#include "solver/query/statement.hpp"
#include "tests/fuzz/fuzzer.hpp"

namespace certus {
namespace {

Schema typed_schema() {
  Schema schema;
  read_schema(
      "CREATE TABLE r (k integer PRIMARY KEY, a smallint, p numeric(6,2), x text, d date, f boolean);"
      "CREATE TABLE s (k bigint, j char(3), q numeric, m timestamp, v interval, PRIMARY KEY (k, j));"
      "CREATE TABLE t (k integer, \"Z\" text, z timestamptz);",
      "schema.sql", schema);
  return schema;
}

Value sample_value(const Expression& column) {
  for (const char* text : {"2024-02-29", "1"}) {
    if (auto value = parse_value(text, column.type)) return std::move(*value);
  }
  return {};
}

void check_value(const Expression& expression) {
  std::optional<Value> value;
  try {
    value = evaluate(expression, sample_value);
  } catch (const EvaluationError&) {
    expect(can_fail(expression), "only what can fail does");
  }
  if (!value || is_null(*value)) return;
  const auto again = parse_value(canonical_text(*value), expression.type);
  expect(again && again->index() == value->index() && compare_values(*again, *value) == 0,
         "a value has the type of its expression");
  const auto* number = std::get_if<Decimal>(&*value);
  expect(number == nullptr || expression.type.scale.value_or(number->scale) == number->scale,
         "a decimal has the scale of its expression");
}

}  // namespace

void fuzz(std::string_view input) {
  static const Schema typed = typed_schema();
  static const Schema keys_alone{.keys = {{"r", {"k"}}, {"s", {"k", "j"}}}};
  unless_refused([&] {
    Schema schema;
    read_schema(input, "input.sql", schema);
    return schema;
  });
  unless_refused([&] { return Statement::parse(input, {.single_letters = true}); });
  const auto statement = unless_refused([&] { return Statement::parse(input); });
  if (!statement) return;
  expect(Statement::parse(statement->text()).text() == statement->text(), "a statement's text reads back");
  unless_refused([&] { return lower(statement->bind(keys_alone)); });
  const auto lowered = unless_refused([&] { return lower(statement->bind(typed)); });
  if (!lowered) return;
  const Question& question = *lowered->query.question;
  const Question again = Statement::parse(question.text).bind(Schema{.tables = question.tables});
  expect(again.tables == question.tables && lower(again).query.atoms == lowered->query.atoms,
         "a question's text and tables give it again");
  if (std::ranges::any_of(question.tables, [](const Table& table) { return table.signature.has_value(); })) return;
  for (const Select& select : question.selects) {
    for (const Expression& conjunct : select.conjuncts) check_value(conjunct);
    for (const Expression& output : select.outputs) check_value(output);
  }
  for (const Question& probe : error_questions(question)) unless_refused([&] { return lower(probe); });
}

}  // namespace certus
