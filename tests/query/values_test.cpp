#include "solver/query/expressions/values.hpp"

#include "solver/base/random.hpp"
#include "solver/query/expressions/decimal.hpp"
#include "solver/query/schema/catalogue.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/postgres.hpp"

namespace certus::test {
namespace {

std::string random_number_text(Random& random) {
  const auto digits = [&](std::size_t most) {
    std::string text;
    for (std::size_t i = random.below(most + 1); i > 0; --i) {
      text += "00123456789999"[random.below(14)];
    }
    return text;
  };
  const std::size_t most = random.below(3) == 0 ? 45 : random.below(2) == 0 ? 19 : 5;
  const std::string whole = (random.below(3) == 0 ? "-0" : "0") + digits(most);
  return whole + '.' + digits(most);
}

}  // namespace

TEST_CASE("equal values have one canonical spelling", "[values]") {
  const auto [type, text, canonical, printed] =
      GENERATE(table<std::string, std::string, std::string, std::string>({
          {"integer", " +007 ", "7", "7"},
          {"numeric(15,2)", "21.5", "21.5", "21.50"},
          {"numeric(15,2)", "-0.004", "0", "0.00"},
          {"numeric(15,2)", "1.005", "1.01", "1.01"},
          {"decimal", "1.5e3", "1500", "1500"},
          {"boolean", "YES", "t", "t"},
          {"char(5)", "ab   ", "ab", "ab"},
          {"date", "2024-2-29", "2024-02-29", "2024-02-29"},
          {"timestamp", "1969-12-31T23:59:59.50", "1969-12-31 23:59:59.5", "1969-12-31 23:59:59.5"},
          {"timestamptz", "2026-01-01 00:30+01", "2025-12-31 23:30:00", "2025-12-31 23:30:00+00"},
          {"interval", "1.5 months -1 hour", "44 days 23:00:00", "44 days 23:00:00"},
      }));
  const Type parsed = parse_type(type).value();
  CHECK(parse_type(type_name(parsed)) == parsed);
  CHECK(canonical_text(parse_value(text, parsed).value()) == canonical);
  std::string shown;
  append_printed(shown, canonical, parsed);
  CHECK(shown == printed);
}

TEST_CASE("a text that is no value of the type is refused", "[values]") {
  const auto [type, text] = GENERATE(table<std::string, std::string>({
      {"integer", "2147483648"},
      {"smallint", "-32769"},
      {"bigint", "1.0"},
      {"integer", "+-1"},
      {"numeric(4,2)", "99.995"},
      {"decimal", "."},
      {"decimal", "1e"},
      {"decimal", "1e999999"},
      {"decimal", "NaN"},
      {"date", "2023-02-29"},
      {"date", "0000-01-01"},
      {"date", "2026-01/01"},
      {"timestamp", "2026-01-01 24:00:01"},
      {"timestamp", "2026-01-01 00:00+01"},
      {"interval", "1 day 1 day"},
      {"interval", "9999999999 days"},
      {"boolean", "o"},
  }));
  INFO(text);
  CHECK_FALSE(parse_value(text, parse_type(type).value()));
}

TEST_CASE("decimals have PostgreSQL's digits, narrow and wide", "[values]") {
  const auto postgres = Postgres::connect();
  if (!postgres) return;
  Random random(1);
  for (int round = 0; round < 1500; ++round) {
    const Decimal x = parse_decimal(random_number_text(random)).value();
    const Decimal y = parse_decimal(random_number_text(random)).value();
    if (sign_of(y) == 0) continue;
    const int scale = static_cast<int>(random.below(50)) - 10;
    const int exponent = static_cast<int>(random.below(3));
    const std::string sql =
        "SELECT x + y, x - y, x * y, x / y, x % y, div(x, y), round(x, n), trunc(x, n), ceil(x), "
        "floor(x), sqrt(abs(x)), power(x, e), sign(x - y) FROM (SELECT " +
        decimal_text(x) + "::numeric x, " + decimal_text(y) + "::numeric y, " +
        std::to_string(scale) + " n, " + std::to_string(exponent) + " e) operands";
    const auto order = compare_decimals(x, y);
    Postgres::Row ours;
    for (const Decimal& result : {x + y, x - y, x * y, x / y, x % y, whole_quotient(x, y),
                                  rescale(x, scale), rescale(x, scale, Rounding::toward_zero),
                                  rescale(x, 0, Rounding::up), rescale(x, 0, Rounding::down),
                                  square_root(sign_of(x) < 0 ? -x : x), integer_power(x, exponent),
                                  Decimal{std::is_lt(order)   ? -1
                                          : std::is_gt(order) ? 1
                                                              : 0}}) {
      ours.emplace_back(decimal_text(result));
    }
    const Postgres::Row theirs = postgres->run(sql).front();
    INFO(sql);
    for (std::size_t i = 0; i < ours.size(); ++i) REQUIRE(*ours[i] == *theirs[i]);
    REQUIRE(
        (compare_canonical(canonical_text(x), canonical_text(y), {TypeKind::decimal}) == order));
  }
}

TEST_CASE("a flag wins over the schema, and names match in any case", "[values]") {
  Schema schema;
  schema.tables.push_back(
      {"public.orders", {{"Id", {TypeKind::integer}}, {"a,b", {TypeKind::date}}}, {{0}}});
  CHECK(schema.key_of(schema.tables[0], false) == std::vector<std::size_t>{0});
  CHECK(schema.type_of("ORDERS", "id") == Type{TypeKind::integer});
  schema.add_key("orders=\"a,b\", id");
  schema.add_type("orders.ID=text");
  SchemaCatalogue catalogue(schema, false);
  const Table table = catalogue.find_table("orders").value();
  CHECK(table.key == std::vector<std::size_t>{1, 0});
  CHECK(catalogue.column_type(table, 0) == Type{TypeKind::text});
  CHECK_THROWS_WITH(schema.add_key("orders=id"), has_text("two keys"));
  CHECK_THROWS_WITH(schema.add_type("zip=txet"), has_text("the types are"));
}

}  // namespace certus::test
