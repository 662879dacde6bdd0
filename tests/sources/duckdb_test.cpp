#include <iostream>

#include "solver/sources/duckdb/duckdb_source.hpp"
#include "tests/sources/source_rows.hpp"
#include "tests/support/workspace.hpp"

namespace certus::test::sources {
namespace {

/// False, with the test marked as skipped, if the program is missing.
bool run_duckdb(const Workspace& workspace, const std::string& sql) {
  if (!find_program("duckdb")) {
    std::cout << "SKIPPED: duckdb is not installed\n";
    return false;
  }
  const ProcessResult result =
      run_process({"duckdb", "-init", "/dev/null", "-bail", "d.duckdb", "-c", sql},
                  {.directory = workspace.path()});
  INFO(result.err);
  REQUIRE(result.status == 0);
  return true;
}

}  // namespace

TEST_CASE("Parquet's types and values arrive as they are, under any name", "[sources][duckdb]") {
  const Workspace workspace;
  if (!run_duckdb(workspace, R"(
      COPY (FROM (VALUES (1, 21.5::DECIMAL(12,2), DATE '2026-12-31', e'a\t\n\r"' || '\n', [1, 2]),
                         (NULL, NULL, NULL, '', NULL), (3, 0, NULL, '\N', [])) t(id, "p""; --", d, s, l))
      TO 'a.parquet')")) {
    return;
  }
  const std::string expected =
      "id integer|p\"; -- numeric(12,2)|d date|s text|l text\n"
      "1: 1|21.50|2026-12-31|a\t\n\r\"\\n|[1, 2]\n2: NULL|NULL|NULL||NULL\n3: 3|0.00|NULL|\\N|[]\n";
  const std::string bytes = workspace.read("a.parquet");
  CHECK(starts_as_parquet(bytes));
  Reading reading;
  const auto source = open_parquet(workspace.write("[a]*'); $(b).parquet", bytes), std::nullopt);
  CHECK(reading.dump(*source, "") == expected);
  CHECK(reading.rows(*reading.open(*source, ""), {{3}}) == "1: a\t\n\r\"\\n\n2: \n3: \\N\n");
  CHECK(reading.rows(*reading.open(*source, ""), {}) == "1:\n2:\n3:\n");
  CHECK(reading.dump(*open_parquet("-", Bytes(bytes)), "") == expected);
  CHECK_THROWS_WITH(reading.dump(*open_parquet("cut", Bytes(bytes.substr(0, 100))), ""),
                    has_text("cut: duckdb: "));
}

TEST_CASE("a DuckDB database supplies its tables and views, and reaches nothing else",
          "[sources][duckdb]") {
  const Workspace workspace;
  if (!run_duckdb(workspace, R"(
      CREATE SCHEMA "s.1"; CREATE TABLE "s.1"."a""; DROP" AS SELECT 1 AS k;
      CREATE TABLE t AS FROM range(3); CREATE VIEW small AS FROM t WHERE range < 2;
      CREATE VIEW outside AS FROM read_csv(')" +
                                 workspace.write("other.csv", "a\n1\n") + "')")) {
    return;
  }
  const std::string before = workspace.read("d.duckdb");
  CHECK(starts_as_duckdb(before));
  Reading reading{.options = {.keep_origins = true}};
  const auto source = open_duckdb(workspace.path("d.duckdb"), std::nullopt);
  CHECK(reading.dump(*source, "s.1.a\"; DROP") == "k integer\n1: 1\n");
  CHECK(reading.dump(*source, "small") == "range bigint\n1: 0\n2: 1\n");
  CHECK_THAT(reading.take_warnings(), has_text("a view that filters"));
  CHECK_THROWS_WITH(reading.dump(*source, "outside"), has_text("disabled by configuration"));
  CHECK((workspace.read("d.duckdb") == before));
  CHECK(reading.dump(*open_duckdb("-", Bytes(before)), "main.small") ==
        "range bigint\n1: 0\n2: 1\n");

  const auto table = reading.open(*source, "t");
  run_duckdb(workspace, "DELETE FROM t");
  CHECK_THROWS_WITH(reading.rows(*table, {{0}}), has_text("changed while it was read"));
}

}  // namespace certus::test::sources
