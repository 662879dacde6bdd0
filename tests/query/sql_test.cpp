#include "solver/model/union.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "solver/query/lowering/lower.hpp"
#include "solver/query/sql/schema_reader.hpp"
#include "solver/query/statement.hpp"
#include "tests/support/catch.hpp"

namespace certus::test::sql_text {
namespace {

Question bound(std::string_view text) {
  Schema schema;
  read_schema(
      "CREATE TABLE r (k int PRIMARY KEY, a int, price numeric(6,2), name text, day date);"
      "CREATE TABLE s (k int PRIMARY KEY, b int);",
      "schema.sql", schema);
  return Statement::parse(text).bind(schema);
}

/// The atoms alone.
std::string atoms_of(Question question) {
  Query query = lower(std::move(question)).query;
  query.question = nullptr;
  return format_query(query);
}

std::string times(std::size_t count, std::string_view text) {
  std::string all;
  for (; count > 0; --count) all += text;
  return all;
}

}  // namespace

TEST_CASE("what is not supported is refused by name, with a caret under it", "[sql]") {
  // The caret must stand where the @ does.
  const std::vector<std::pair<std::string, std::string>> refusals{
      {"SELECT left(name, 1) FROM r @LEFT JOIN s ON true", "LEFT JOIN"},
      {"SELECT 1 FROM r @FULL OUTER JOIN s ON true", "FULL JOIN"},
      {"SELECT 1 FROM r WHERE NOT @EXISTS (SELECT 1 FROM s)", "NOT EXISTS"},
      {"SELECT 1 FROM r WHERE NOT (a > 1 OR @EXISTS (SELECT 1 FROM s))", "NOT EXISTS"},
      {"SELECT 1 FROM r WHERE a @NOT IN (SELECT b FROM s)", "NOT IN"},
      {"SELECT 1 FROM r WHERE a @> ALL (SELECT b FROM s)", "ALL (SELECT"},
      {"SELECT a FROM r @EXCEPT SELECT b FROM s", "EXCEPT"},
      {"SELECT @rank() OVER () FROM r", "window"},
      {"SELECT @DISTINCT ON (a) k FROM r", "DISTINCT ON"},
      {"SELECT 1 FROM r WHERE a = @(SELECT b FROM s)", "scalar subquery"},
      {"SELECT a, @EXISTS (SELECT 1 FROM s) FROM r", "subquery is supported only"},
      {"SELECT * FROM (SELECT a FROM r @LIMIT 1) x", "LIMIT in a subquery"},
      {"@WITH RECURSIVE w AS (SELECT 1) SELECT 1 FROM r", "RECURSIVE"},
      {"SELECT @avg(a) FROM r", "AVG"},
      {"SELECT a FROM r GROUP BY a @HAVING a > 1", "HAVING"},
      {"SELECT 1 + @sum(a) FROM r", "arithmetic on aggregates"},
      {"SELECT 1 FROM r WHERE EXISTS (SELECT @count(*) FROM s)", "outermost SELECT"},
      {"SELECT count(*) FROM (SELECT DISTINCT @a FROM r) x", "DISTINCT"},
      {"SELECT count(*) FROM r WHERE a = 1 @OR EXISTS (SELECT 1 FROM s)", "under OR"},
      {"SELECT @name, count(*) FROM r GROUP BY a", "must stand in GROUP BY"},
      {"SELECT k FROM r ORDER BY @a", "select list"},
      {"SELECT 1 FROM r WHERE day < @CURRENT_DATE", "CURRENT_DATE"},
      {"SELECT 1 FROM r WHERE name @~ 'a'", "regular expression"},
      {"SELECT @lenght(name) FROM r", "did you mean length?"},
      {"SELECT 'é', @prcie FROM r", "did you mean price?"},
      {"SELECT r.a, @s.a FROM r, s", "s has no column a"},
      {"SELECT 1 FROM @orders", "the choices are r, s"},
      {"SELECT @k FROM r, s", "r.k or s.k"},
      {"SELECT 1 FROM r, @r", "give one an alias"},
      {"SELECT 1 FROM r WHERE @name > 3", "cannot mix text and integer"},
      {"SELECT 1 FROM r WHERE @a LIKE '7%'", "--type r.a=text"},
      {"SELECT 1 FROM r WHERE day = @'31/12/2026'", "not a valid date"},
      {"SELECT EXTRACT(@hour FROM day) FROM r", "not supported for type date"},
      {"SELECT 'é' FROM r WHERE @FROM", "syntax error"},
      {"SELECT order @FROM r", "write \"order\""},
      {"SELECT 1 FROM r WHERE name = @\"France\"", "single quotes"},
      {"@DELETE FROM r", "must be a SELECT"},
      {"SELECT @1", "must read a table"},
  };
  for (auto [text, cause] : refusals) {
    const std::size_t mark = text.find('@');
    const std::size_t column = mark - (text.find("é") < mark ? 1 : 0);
    text.erase(mark, 1);
    INFO(text);
    CHECK_THROWS_WITH(bound(text), has_text(cause));
    CHECK_THROWS_WITH(bound(text), has_text('\n' + std::string(column + 2, ' ') + '^'));
  }
}

TEST_CASE("deep and huge queries are refused, and long flat ones are not", "[sql]") {
  constexpr std::size_t many = 30'000;
  for (const std::string& deep :
       {times(many, "(") + 'a' + times(many, ")"), 'a' + times(many, "+a"),
        'a' + times(many, "::int"), times(many, "NOT ") + "true", 'a' + times(many, " + r.and"),
        'a' + times(many, " BETWEEN 1 AND 2 IS NULL"),
        'a' + times(many / 2, " + CASE WHEN a > 1 OR a < 0 THEN 1 END"),
        "1" + times(many, " UNION SELECT 1, 2"),
        times(100, "(") + 'a' + times(100, times(100, "+a") + ')')}) {
    CHECK_THROWS_WITH(bound("SELECT " + deep + " FROM r"), has_text("nested too deeply"));
  }
  std::string doubling = "WITH w0 AS (SELECT a FROM r)";
  std::string chain = doubling;
  for (int i = 1; i <= 1000; ++i) {
    const std::string name = ", w" + std::to_string(i);
    if (i <= 40) doubling += name + " AS (SELECT a + a AS a FROM w" + std::to_string(i - 1) + ')';
    chain += name + " AS (SELECT a FROM w" + std::to_string(i - 1) + ')';
  }
  CHECK_THROWS_WITH(bound(doubling + " SELECT a FROM w40"), has_text("too large"));
  CHECK_THROWS_WITH(bound(chain + " SELECT a FROM w1000"), has_text("nested too deeply"));
  CHECK_THROWS_WITH(bound("SELECT a FROM r" + times(64, " UNION SELECT a FROM r")),
                    has_text("at most 64 times"));
  CHECK_THROWS_WITH(bound("SELECT a FROM r" + times(1 << 20, " ")), has_text("at most 1 MB"));
  CHECK(
      bound("SELECT a FROM r WHERE a IN (1" + times(5000, ", 2") + ')' + times(2000, " OR a = -3"))
          .selects.size() == 1);
  CHECK(bound("SELECT a" + times(190, " + a") + " FROM r").columns.size() == 1);
}

TEST_CASE("most SQL is a plain conjunctive query", "[sql]") {
  const std::vector<std::pair<std::string, std::string>> lowerings{
      {"SELECT r.k FROM r JOIN s ON s.k = a WHERE price < 20 AND b = 1",
       "q(k) :- r(k | 't',a), s(a | 't')"},
      {"SELECT EXISTS (SELECT * FROM r WHERE a IN (SELECT b FROM s))", "r(_ | a), s(_ | a)"},
      {"SELECT a FROM r INTERSECT SELECT b FROM s", "q(a) :- r(_ | v,a), s(_ | v)"},
      {"SELECT b FROM r, s WHERE a = b AND price < s.k AND price = b",
       "q(a) :- r(_ | a,a), s(_ | 't',a)"},
      {"SELECT b FROM r, s WHERE a = b AND day IS NULL OR b = a AND name = ''",
       "q(a) :- r(_ | 't',a), s(_ | a)"},
  };
  for (const auto& [text, atoms] : lowerings) {
    INFO(text);
    CHECK(atoms_of(bound(text)) == atoms);
    CHECK_FALSE(lower(bound(text)).query.as_union);
  }
}

TEST_CASE("an OR across tables is split, unless that explodes or rows are counted", "[sql]") {
  const auto branches = [](const std::string& text) {
    return lower(bound(text)).query.as_union->branches;
  };
  const auto split = branches("SELECT a FROM r, s WHERE a < b OR price <> s.k");
  REQUIRE(split.size() == 2);
  CHECK(split[1].comparisons.size() == 1);
  CHECK(split[1].conditions.empty());
  CHECK(branches("SELECT a FROM r, s WHERE true" + times(30, " AND (a = 1 OR b = 2)")).size() == 8);
  CHECK(branches("SELECT count(*) FROM r, s WHERE a < b OR price <> s.k").size() == 1);
}

TEST_CASE("aggregates share their groups and arguments, and know which aliases count", "[sql]") {
  const Question question = bound(
      "SELECT sum(price * (1 - price)) AS total, name, count(*), sum(CASE WHEN a > 0 THEN price "
      "ELSE 0 END), "
      "max(price * (1 - price)) FROM r WHERE a IN (SELECT b FROM s) GROUP BY day, 2 ORDER BY "
      "count(*) DESC");
  CHECK(question.group_count == 2);
  CHECK(question.output_types.size() == 4);
  CHECK(question.columns[1].index == 1);
  CHECK(question.columns[0].type == Type{TypeKind::decimal, 4});
  CHECK(question.columns[3].type == Type{TypeKind::decimal, 2});
  CHECK(question.aggregates[0].output == question.aggregates[3].output);
  CHECK(question.order.at(0).column == 2);
  CHECK(question.selects[0].aliases[AliasId{0}].multiplies);
  CHECK_FALSE(question.selects[0].aliases[AliasId{1}].multiplies);
}

TEST_CASE("keys alone will do if each column names its table", "[sql]") {
  Schema keys;
  keys.add_key("r=k");
  keys.add_key("s=k");
  const auto bind = [&](const char* text) { return Statement::parse(text).bind(keys); };
  CHECK(atoms_of(bind("SELECT r.x FROM r JOIN s USING (k) WHERE s.y + 1 < 3")) ==
        "q(x) :- r(k | x), s(k | 't')");
  CHECK_THROWS_WITH(bind("SELECT x FROM r, s"), has_text("which table has x"));
  CHECK_THROWS_WITH(bind("SELECT * FROM r"), has_text("--schema"));
}

TEST_CASE("what parses as atoms is atoms, and rules have one printed form", "[sql]") {
  CHECK(Statement::parse("select(x | y), with(y | x)").plain());
  CHECK(Statement::parse("R(xu|xy), R(uy|x_1'z)", {.single_letters = true}).text() ==
        "R(x,u | x,y), R(u,y | x_1',z)");
  CHECK(Statement::parse("R(xu|xy)").warnings().size() == 1);
  const Statement rules = Statement::parse("p(x) :- y≤-2.5, R(x|y)\np(y) :- R(y|x), x <> '7';");
  CHECK(rules.text() == "q(x) :- R(x | y), y <= -2.5. q(y) :- R(y | x), x != '7'");
  CHECK_FALSE(rules.plain());
  CHECK_THROWS_WITH(parse_query(rules.text()), has_text("only plain atoms"));
}

}  // namespace certus::test::sql_text
