// The input is read as a schema, and as a query in SQL or atoms, which is then bound, lowered and
// evaluated on a row.

#include <algorithm>
#include <vector>

#include "solver/base/random.hpp"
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
      "CREATE TABLE r (k integer PRIMARY KEY, a smallint, p numeric(6,2), x text, d date, f "
      "boolean);"
      "CREATE TABLE s (k bigint, j char(3), q numeric, m timestamp, v interval, PRIMARY KEY (k, "
      "j));"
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
  expect(again && again->index() == value->index() && std::is_eq(compare_values(*again, *value)),
         "a value has the type of its expression");
  const auto* number = std::get_if<Decimal>(&*value);
  expect(number == nullptr || expression.type.scale.value_or(number->scale) == number->scale,
         "a decimal has the scale of its expression");
}

/// Words of one line can mostly stand for each other, so that a swap keeps the syntax.
const std::vector<std::string_view> word_classes{
    (" k a p x d f j q m v z b c 0 1 2 -1 2.50 1e40 32767 9223372036854775807 NULL TRUE "
     "'' 'a' '1' '%' '2024-02-29' "),
    " + - * / % || ^ = <> < >= LIKE ILIKE AND OR ",
    " r s t w u ",
    " UNION INTERSECT ",
    " numeric text date boolean int2 bigint interval timestamp timestamptz char varchar ",
    " abs sign ceil sqrt upper trim length reverse count sum min concat coalesce least ",
    (" round trunc div mod power nullif greatest left right lpad substr strpos repeat concat_ws "
     "date_part date_trunc "),
    " year week day hour second epoch century dow MONTH "};

std::vector<std::string_view> words_of(std::string_view text) {
  std::vector<std::string_view> words;
  constexpr std::string_view separators = " (),.:\n";
  for (std::size_t i = 0; (i = text.find_first_not_of(separators, i)) != text.npos;
       i += words.back().size()) {
    words.push_back(text.substr(i, text.find_first_of(separators, i) - i));
  }
  return words;
}

/// Puts a word of its class in the place of one, or a whole bracket of the text.
std::string with_word_swapped(std::string_view text, Random& random) {
  const auto words = words_of(text);
  for (std::size_t attempt = 0; attempt < words.size(); ++attempt) {
    const std::string_view word = random.pick(words);
    for (const std::string_view members : word_classes) {
      if (members.find(' ' + std::string(word) + ' ') == members.npos) continue;
      const std::size_t first = members.rfind(' ', random.below(members.size() - 1)) + 1;
      std::string_view other = members.substr(first, members.find(' ', first) - first);
      const std::size_t open = text.find('(', random.below(text.size()));
      if (members == word_classes.front() && open != text.npos && random.chance(0.2)) {
        const std::size_t start = text.find_last_of(" (,", open - 1) + 1;
        other = text.substr(start, text.find(')', open) + 1 - start);
      }
      return std::string(text).replace(word.data() - text.data(), word.size(), other);
    }
  }
  return std::string(text);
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
  expect(Statement::parse(statement->text()).text() == statement->text(),
         "a statement's text reads back");
  unless_refused([&] { return lower(statement->bind(keys_alone)); });
  const auto lowered = unless_refused([&] { return lower(statement->bind(typed)); });
  if (!lowered) return;
  const Question& question = *lowered->query.question;
  const Question again = Statement::parse(question.text).bind(Schema{.tables = question.tables});
  expect(again.tables == question.tables && lower(again).query.atoms == lowered->query.atoms,
         "a question's text and tables give it again");
  if (std::ranges::any_of(question.tables,
                          [](const Table& table) { return table.signature.has_value(); }))
    return;
  for (const Select& select : question.selects) {
    for (const Expression& conjunct : select.conjuncts) check_value(conjunct);
    for (const Expression& output : select.outputs) check_value(output);
  }
  for (const Question& probe : error_questions(question))
    unless_refused([&] { return lower(probe); });
}

}  // namespace certus

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t max_size);

/// Changes of bytes alone seldom get past PostgreSQL's grammar.
extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size,
                                               std::size_t max_size, unsigned seed) {
  certus::Random random(seed);
  if (random.chance(0.25)) return LLVMFuzzerMutate(data, size, max_size);
  const std::string text =
      certus::with_word_swapped({reinterpret_cast<const char*>(data), size}, random);
  return text.copy(reinterpret_cast<char*>(data), max_size);
}
