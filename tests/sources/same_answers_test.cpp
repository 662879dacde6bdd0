// The program itself, on the same dirty tables in every kind of source.

#include <sqlite3.h>

#include <filesystem>
#include <iostream>
#include <thread>

#include "tests/support/catch.hpp"
#include "tests/support/postgres.hpp"
#include "tests/support/workspace.hpp"

namespace certus::test::sources {
namespace {

using Words = std::vector<std::string>;

std::string shop_file(const std::string& name) {
  return source_path("tests/fixtures/sources/" + name);
}

Words shop_files(const std::string& extension) {
  return {shop_file("orders" + extension), "Customer List=" + shop_file("customers" + extension)};
}

Words operator+(Words words, const Words& more) {
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

void make_database(const std::string& path, const std::string& sql) {
  sqlite3* database = nullptr;
  sqlite3_open(path.c_str(), &database);
  const std::string script = "PRAGMA synchronous = OFF;" + sql;
  CHECK(sqlite3_exec(database, script.c_str(), nullptr, nullptr, nullptr) == SQLITE_OK);
  sqlite3_close(database);
}

/// Each certificate must also hold for the CSV files.
void check_shop_answers(const Words& data) {
  const std::vector<std::pair<std::string, std::string>> questions{
      {R"(SELECT id, "unit ""price""" AS p, "shipped on" AS d FROM orders)",
       "id,p,d\n1,21.50,2026-12-31\n2,0.10,2026-01-05\n4,5.00,2024-02-29\n5,7.25,\n"
       "6,100.00,1999-12-31\n,1.00,2026-06-30\n"},
      {R"(SELECT id FROM orders WHERE note IS NULL OR "unit ""price""" = 0.1 AND note = '')",
       "id\n2\n3\n"},
      {R"(SELECT note FROM orders WHERE "shipped on" < DATE '2025-01-01' OR "customer id" IS NULL)",
       "note\nNULL\n\"two\nlines, \\N\"\né\n"},
      {R"(SELECT o.id, c."order", zip FROM orders o JOIN "Customer List" c ON c.id = "customer id"
          WHERE "unit ""price""" > 19.98)",
       "id,order,zip\n1,\"Zoë; DROP\",00501\n3,O'Neil,10115\n"}};
  const Workspace workspace;
  for (const auto& [query, answers] : questions) {
    INFO(query);
    const Words solve =
        Words{"solve", "-q", query, "--key", "orders=id", "--key", "Customer List=id"} + data;
    const ProcessResult solved = workspace.certus(solve + Words{"--certificate", "c"});
    INFO(solved.err);
    CHECK(solved.out == answers);
    CHECK(workspace.certus(solve).out == answers);
    for (const Words& checked : {data, shop_files(".csv")}) {
      const ProcessResult result = workspace.certus(Words{"check", "c"} + checked);
      INFO(result.out << result.err);
      CHECK(result.status == 0);
    }
  }
}

}  // namespace

TEST_CASE("CSV, JSON lines and workbooks give the same answers", "[sources][same]") {
  const Words data = GENERATE(shop_files(".csv"), shop_files(".jsonl"),
                              Words{shop_file("shop.xlsx")}, Words{shop_file("shop-1904.xlsx")});
  INFO(data[0]);
  check_shop_answers(data);
}

TEST_CASE("SQLite gives the same answers", "[sources][same]") {
  const Workspace workspace;
  make_database(workspace.path("shop.db"), read_file(shop_file("shop.sql")));
  check_shop_answers({workspace.path("shop.db")});
}

TEST_CASE("SQLite's reals join its integers, and its blobs stay apart", "[sources][sqlite]") {
  const Workspace workspace;
  make_database(workspace.path("f.db"), R"(
      CREATE TABLE lines (id, part integer); INSERT INTO lines VALUES (1, 2);
      CREATE TABLE parts (part real, name); INSERT INTO parts VALUES (2, 'bolt');
      CREATE TABLE blobs (id, b); INSERT INTO blobs VALUES (1, x'ff'), (2, x'fe'))");
  const auto solve = [&](const Words& words) {
    return workspace.certus(Words{"solve", "f.db", "-q"} + words);
  };
  CHECK(solve({"SELECT id, name FROM lines JOIN parts USING (part)", "--key", "lines=id"}).out ==
        "id,name\n1,bolt\n");
  const std::string atoms = "q(i,n) :- lines(id: i | part: p), parts(part: p | name: n)";
  CHECK_THAT(solve({atoms}).err, has_text("--type"));
  CHECK(solve({atoms, "--type", "part=decimal"}).out == "i,n\n1,bolt\n");
  CHECK_THAT(solve({"q(b) :- blobs(id: i | b: b)", "--json"}).out,
             has_text(R"("\\xfe")") && has_text(R"("\\xff")"));
}

TEST_CASE("Parquet gives the same answers", "[sources][same]") {
  if (find_program("duckdb")) return check_shop_answers(shop_files(".parquet"));
  std::cout << "SKIPPED: duckdb is not installed\n";
}

TEST_CASE("PostgreSQL gives the same answers", "[sources][same]") {
  const auto server = Postgres::connect();
  if (!server) return;
  server->run(read_file(shop_file("shop.sql")));
  check_shop_answers({server->uri()});
}

TEST_CASE("a server that goes away in mid-read leaves no output", "[sources][postgres]") {
  const auto server = Postgres::connect();
  if (!server) return;
  server->run(
      R"(CREATE VIEW t AS SELECT i, CASE WHEN i = 50000 THEN pg_terminate_backend(pg_backend_pid()) END AS v
                 FROM generate_series(1, 100000) i)");
  const Workspace workspace;
  const ProcessResult result = workspace.certus(
      {"solve", server->uri(), "-q", "q(i) :- t(i | v)", "-o", "a.csv", "--certificate", "c"});
  CHECK(result.status == 2);
  CHECK_THAT(result.err, has_text("table 'public.t': PostgreSQL: "));
  CHECK(std::filesystem::is_empty(workspace.path()));
}

TEST_CASE("a password comes from the URL, PGPASSWORD or .pgpass, and goes nowhere",
          "[sources][postgres]") {
  const auto server = Postgres::connect();
  if (!server) return;
  server->run(
      R"(CREATE ROLE reader LOGIN PASSWORD 'hush'; CREATE TABLE t(k int, v int, private int);
                 INSERT INTO t VALUES (1, 2, 0), (1, 3, 0); GRANT SELECT (k, v) ON t TO reader)");
  const std::string rules = server->run("SHOW hba_file")[0][0].value();
  server->run("COPY (VALUES ('local all reader scram-sha-256'), ('local all all trust')) TO '" +
              rules + "'");
  server->run("SELECT pg_reload_conf()");

  const Workspace workspace;
  const std::string url = server->uri() + "&user=reader";
  const auto solve = [&](const Words& environment, const std::string& operand) {
    return run_process(Words{"env", "-i", "HOME=" + workspace.path()} + environment +
                       Words{program_path(), "solve", operand, "-q", "SELECT k FROM t", "--key",
                             "k", "--verbose", "--certificate", "-", "-o", "/dev/null"});
  };
  // The server takes up the new rules in its own time.
  for (int tries = 0; tries < 200 && solve({}, url).status == 0; ++tries) {
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
  CHECK_THAT(solve({}, url).err, has_text("set PGPASSWORD"));
  const ProcessResult refused = solve({}, url + "&password=hushed");
  CHECK_THAT(refused.err, has_text("authentication failed") && !has_text("hush"));
  const ProcessResult accepted = solve({}, url + "&password=hush");
  CHECK(accepted.status == 0);
  CHECK_THAT(accepted.out + accepted.err, !has_text("hush"));
  CHECK(solve({"PGPASSWORD=hush"}, url).status == 0);
  std::filesystem::permissions(workspace.write(".pgpass", "*:*:*:reader:hush\n"),
                               std::filesystem::perms::owner_read);
  CHECK(solve({}, url).status == 0);
}

}  // namespace certus::test::sources
