#include "tests/support/postgres.hpp"

#include <fmt/core.h>

#include <atomic>

#include "solver/base/random.hpp"
#include "solver/files/operand.hpp"
#include "solver/sources/postgres/copy_rows.hpp"
#include "solver/sources/postgres/postgres_source.hpp"
#include "tests/sources/source_rows.hpp"

namespace certus::test::sources {
namespace {

constexpr const char* our_sessions =
    " FROM pg_stat_activity WHERE application_name = 'certus' AND datname = current_database()";

}  // namespace

TEST_CASE("PostgreSQL's names, types and values arrive as they are", "[sources][postgres]") {
  const auto server = Postgres::connect();
  if (!server) return;
  server->run(R"(
      CREATE DOMAIN price AS numeric(12,2); CREATE DOMAIN net AS price;
      CREATE SCHEMA "s 1";
      CREATE TABLE "s 1"."a""; DROP" (gone int, "se""lect" text, n net, c char(3), d date,
                                      t timestamp(3), m money, b bool, f float8, x bytea);
      ALTER TABLE "s 1"."a""; DROP" DROP gone;
      INSERT INTO "s 1"."a""; DROP" VALUES
        (E'\t\n\r\b\f\013\\ é', 21.5, 'a', '2026-12-31', '2026-12-31 10:00', 1234.5, true, 0.1::float8 + 0.2, '\xff'),
        ('\N', NULL, '', NULL, NULL, NULL, NULL, NULL, NULL), ('\.', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
      CREATE TABLE parts (k int) PARTITION BY LIST (k); CREATE TABLE rest PARTITION OF parts DEFAULT;
      INSERT INTO parts VALUES (1), (NULL);
      CREATE VIEW small AS SELECT k FROM parts WHERE k < 5; CREATE VIEW above AS TABLE small;
      CREATE VIEW half_broken AS SELECT k, 1 / (k - k) AS fails FROM parts)");
  Reading reading;
  const auto source = open_postgres(
      server->uri() +
          "&client_encoding=LATIN1&options=-cDateStyle%3DGerman%20-cextra_float_digits%3D0",
      reading.context());
  CHECK(reading.dump(*source, "s 1.a\"; DROP") ==
        "se\"lect text|n numeric(12,2)|c character(3)|d date|t timestamp without time zone|"
        "m numeric|b boolean|f double precision|x bytea\n"
        "1: \t\n\r\b\f\v\\ é|21.50|a  |2026-12-31|2026-12-31 "
        "10:00:00|1234.50|t|0.30000000000000004|\\xff\n"
        "2: \\N|NULL|   |NULL|NULL|NULL|NULL|NULL|NULL\n3: "
        "\\.|0.00|NULL|NULL|NULL|NULL|NULL|NULL|NULL\n");
  CHECK(reading.dump(*source, "parts") == "k integer\n1: 1\n2: NULL\n");
  CHECK(reading.open(*source, "parts")->place() == reading.open(*source, "public.parts")->place());
  CHECK(reading.rows(*reading.open(*source, "parts"), {}) == "1:\n2:\n");

  // Only the columns in use are read, and a fault leaves the connection usable.
  const auto half_broken = reading.open(*source, "half_broken");
  CHECK_THROWS_WITH(reading.rows(*half_broken, {{1}}), has_text("PostgreSQL: division by zero"));
  CHECK(reading.rows(*half_broken, {{0}}) == "1: 1\n2: NULL\n");
  CHECK(reading.take_warnings().empty());
  reading.options.keep_origins = true;
  CHECK(reading.dump(*source, "above") == "k integer\n1: 1\n");
  CHECK_THAT(reading.take_warnings(), has_text("a view that filters can hide conflicts"));
}

TEST_CASE("all PostgreSQL tables come from one read-only snapshot", "[sources][postgres]") {
  const auto server = Postgres::connect();
  if (!server) return;
  server->run(R"(CREATE TABLE a AS SELECT 1 AS k; CREATE TABLE b AS SELECT 1 AS k;
                 CREATE TABLE big AS SELECT repeat('x', 500) AS v FROM generate_series(1, 20000);
                 CREATE SEQUENCE s; CREATE VIEW writes AS SELECT nextval('s'))");
  Reading reading;
  const auto source = open_postgres(server->uri(), reading.context());
  server->run("INSERT INTO a VALUES (2); TRUNCATE b");
  const auto give_up = [](const RowBatch&) { throw InputError("enough"); };
  CHECK_THROWS_WITH(reading.open(*source, "big")->scan({{0}}, give_up, reading.context()),
                    "enough");
  CHECK_THROWS_WITH(reading.dump(*source, "writes"), has_text("read-only transaction"));
  CHECK(reading.dump(*source, "a") == "k integer\n1: 1\n");
  CHECK_THROWS_WITH(reading.dump(*source, "b"), has_text("emptied or rewritten"));
}

TEST_CASE("a connection that drops in mid-read is an error", "[sources][postgres]") {
  const auto server = Postgres::connect();
  if (!server) return;
  server->run("CREATE VIEW endless AS SELECT generate_series(1, 1e15::bigint)");
  Reading reading;
  const auto source = open_postgres(server->uri(), reading.context());
  const auto drop = [&](const RowBatch& batch) {
    if (batch.index == 0)
      server->run(std::string("SELECT pg_terminate_backend(pid)") + our_sessions);
  };
  CHECK_THROWS_AS(reading.open(*source, "endless")->scan({{0}}, drop, reading.context()),
                  InputError);
}

TEST_CASE("a budget that runs out cancels PostgreSQL's work", "[sources][postgres]") {
  const auto server = Postgres::connect();
  if (!server) return;
  server->run("CREATE VIEW slow AS SELECT pg_sleep(3600)::text; CREATE TABLE t AS SELECT 1 AS k");
  Reading reading;
  const auto source = open_postgres(server->uri(), reading.context());
  const auto slow = reading.open(*source, "slow");
  reading.budget = Budget{}.within(0.3);
  CHECK_THROWS_AS(reading.rows(*slow, {{0}}), LimitReached);
  // The connection is busy for an hour unless the query was cancelled.
  reading.budget = Budget{}.within(60);
  CHECK(reading.dump(*source, "t") == "k integer\n1: 1\n");
}

TEST_CASE("a password is never shown", "[sources][postgres]") {
  CHECK(without_password(
            "R=postgresql://ann:sec?ret@db:5/x?password=sec&ret&user=a@b&sslpassword=secret") ==
        "R=postgresql://ann@db:5/x?user=a@b");
  CHECK(without_password("postgresql:///x?pass%77ord=secret") == "postgresql:///x");
  CHECK(without_password("host=db password=secret") == "host=db password=...");
  // libpq refuses each of these before it connects, or finds no socket in that folder.
  const std::string nowhere = "/x?host=/dev/null/none";
  for (const std::string start :
       {"ann:hush@", "ann:hu%zzsh@", "ann:hu@sh@", "ann:hu/sh@", "ann:hush@[bad"}) {
    Reading reading;
    CHECK_THROWS_WITH(
        open_postgres(fmt::format("postgresql://{}{}", start, nowhere), reading.context()),
        has_text("postgresql://") && !has_text("hu") && !has_text("sh@"));
  }
}

TEST_CASE("COPY's text may be cut anywhere", "[sources][postgres]") {
  Random random(1);
  std::string text;
  std::size_t expected_bytes = 0;
  constexpr std::size_t row_count = 30'000;
  for (std::size_t row = 1; row <= row_count; ++row) {
    const std::size_t length = random.below(100);
    text += std::to_string(row) + "\t\\\\" + std::string(length, 'x') + "\\n\n";
    expected_bytes += length + 2;
  }
  std::atomic<std::size_t> bytes = 0;
  std::atomic<std::size_t> numbered_rows = 0;
  const auto scan = [&](std::string_view rest, std::size_t column_count) {
    const auto input = [&](std::string& out) {
      const std::string_view piece = rest.substr(0, 1 + random.below(5000));
      rest.remove_prefix(piece.size());
      out += piece;
      return !piece.empty();
    };
    const auto count = [&](const RowBatch& batch) {
      for (std::size_t row = 0; row < batch.row_count(); ++row) {
        numbered_rows += batch.columns[0][row].text() == std::to_string(batch.lines[row]) ? 1 : 0;
        bytes += batch.columns[1][row].size;
      }
    };
    scan_copy_rows(input, column_count, count, "t", {});
  };
  scan(text, 2);
  CHECK(numbered_rows == row_count);
  CHECK(bytes == expected_bytes);
  CHECK_THROWS_WITH(scan(text, 3), has_text("row 1 came with another number of cells"));
  CHECK_THROWS_WITH(scan("1\ta\n2\tb", 2), has_text("cut short"));
}

}  // namespace certus::test::sources
