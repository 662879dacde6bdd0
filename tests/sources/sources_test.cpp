#include <sqlite3.h>

#include "tests/support/loading.hpp"

namespace certus::test::io {
namespace {

std::string make_sqlite(const Workspace& workspace, const std::string& sql) {
  std::string path = workspace.path("data?mode=rw.db");
  sqlite3* connection = nullptr;
  REQUIRE(sqlite3_open(path.c_str(), &connection) == SQLITE_OK);
  REQUIRE(sqlite3_exec(connection, ("PRAGMA synchronous = OFF;" + sql).c_str(), nullptr, nullptr,
                       nullptr) == SQLITE_OK);
  sqlite3_close(connection);
  return path;
}

}  // namespace

TEST_CASE("compressed files are known by their contents, and must be whole", "[io][sources]") {
  const Workspace workspace;
  for (const std::string name : {"table.csv", "facts.cqa"}) {
    for (const char* suffix : {".gz", ".bz2", ".xz", ".zst"}) {
      DYNAMIC_SECTION(name << suffix) {
        const std::string bytes = read_file(source_path("tests/fixtures/io/" + name + suffix));
        const auto load = [&](const std::string& contents) {
          return facts_of(load_files("R(x | y)", {workspace.write("data", contents)}));
        };
        CHECK(load(bytes) == "R(a | 1) R(a | 2) R(b | é)");
        for (std::size_t size = 10; size < bytes.size(); ++size) {
          CHECK_THROWS_WITH(load(bytes.substr(0, size)), has_text("damaged or cut short"));
        }
      }
    }
  }
}

TEST_CASE("a table belongs to the relation of its name", "[io][sources]") {
  const Workspace workspace;
  const std::string r = workspace.write("r.csv", "k,v\na,b\n");
  const std::string s = workspace.write("S.tsv", "v\tk\nc\td\n");
  const std::string other = workspace.write("year=2020.csv", "k,v\ne,f\n");
  const std::string query = workspace.write("query.cqa", "q() :- R(x | y).\n");
  CHECK(facts_of(load_files("R(x | y), S(y | z)", {s, r})) == "R(a | b) S(c | d)");
  CHECK(facts_of(load_files("R(x | y), S(y | z)", {"S=" + r, "R=" + s})) == "R(c | d) S(a | b)");
  CHECK(facts_of(load_instance({}, Texts{other, query})) == "R(e | f)");

  const Instance unused = load_files("R(x | y)", {r, s});
  CHECK(facts_of(unused) == "R(a | b)");
  CHECK_THAT(warnings_of(unused), has_text("S.tsv is not used"));
  const Instance joined = load_files("R(x | y)", {r, "R=" + s});
  CHECK(facts_of(joined) == "R(a | b) R(c | d)");
  CHECK_THAT(warnings_of(joined), has_text("matched by position"));

  CHECK_THROWS_WITH(load_files("R(x | y)", {s, other}),
                    has_text("no relation R; it has 'S', 'year=2020'"));
  CHECK_THROWS_WITH(load_files("R(x | y)", {"R=" + query}), has_text("is for tables"));
  CHECK_THROWS_WITH(load_files("R(x | y)", {Workspace().path()}), has_text("is a folder"));
  CHECK_THROWS_WITH(load_files("R(x | y)", {r + "x"}), has_text("r.csvx: cannot read"));
  CHECK_THROWS_WITH(load_instance({}, Texts{query, workspace.write("p.cqa", "q() :- R(x | x).")}),
                    has_text("different queries"));
}

TEST_CASE("a text without a telling name is facts or a table by its first line", "[io][sources]") {
  for (const char* text :
       {"R(a,b)\n", "% c\nR(a,b).", "k,v\na,b", "f(k),g(v)\na,b", "Staff (all)\nk,v\na,b"}) {
    CHECK(facts_of(load_bytes({parse_query("R(x | y)")}, "-", text)) == "R(a | b)");
  }
}

TEST_CASE("SQLite files supply relations by table name, and stay untouched", "[io][sqlite]") {
  const Workspace workspace;
  const std::string path = make_sqlite(workspace, R"(
      CREATE TABLE "a ""b`; DROP" ("select", "x`y", unused);
      INSERT INTO "a ""b`; DROP" VALUES ('007', 7, 1), (NULL, '', 2), (NULL, NULL, 3),
          (x'00ff', 0.1 + 0.2, 4), (x'', 0.3, 5), (2.0, 'é', 6);
      CREATE VIEW s AS SELECT 1 AS k;
      CREATE TABLE Empty (k);)");
  const std::string before = read_file(path);
  const std::string query = R"("a \"b`; DROP"(SELECT: x | "x`y": y), S(x |), Empty(k: x |))";
  const std::string expected =
      R"(T(007 | 7) T(\N | "") T(\N | \N) T("\x00\xff" | 0.30000000000000004) T("" | 0.3) )"
      R"(T(2.0 | é) S(1 |))";
  const Instance direct = load_files(query, {path});
  CHECK(replaced(facts_of(direct), R"("a \"b`; DROP")", "T") == expected);
  CHECK(direct.database.blocks().block_count() == 7);
  CHECK(facts_of(load_bytes({parse_query(query)}, "-", before)) == facts_of(direct));
  CHECK(read_file(path) == before);

  CHECK_THROWS_WITH(load_files("R(x |)", {path}), has_text("no relation R; it has 'Empty', 'a "));
  CHECK_THROWS_WITH(load_files("s(x | y)", {path}), has_text("table 's': s has arity 2"));
  CHECK_THROWS_WITH(load_files("s(x |)", {workspace.write("cut.db", before.substr(0, 200))}),
                    has_text("cut.db: SQLite: "));
}

TEST_CASE("one SQLite table never becomes two relations by its spelling", "[io][sqlite]") {
  const Workspace workspace;
  const std::string path =
      make_sqlite(workspace, "CREATE TABLE staff(id, city); CREATE TABLE t(a)");
  CHECK_THROWS_WITH(load_files("Staff(x | y), staff(z | y)", {path}),
                    has_text("Staff and staff both name the table 'staff'"));
  CHECK_THROWS_WITH(load_files("R(x | y)", {"R=" + path}),
                    has_text("use one of the names 'staff', 't'"));
}

TEST_CASE("a join of integers with reals gets a warning", "[io][sqlite]") {
  const Workspace workspace;
  const Texts sources{make_sqlite(workspace, R"(
      CREATE TABLE R(a INT, b INT); INSERT INTO R VALUES (1, -20);
      CREATE TABLE S(b REAL, c); INSERT INTO S VALUES (-20, 'x'), (1.5, 'y'), (100, 'z');)")};
  const auto warnings = [&](const char* query) { return warnings_of(load_files(query, sources)); };
  CHECK_THAT(warnings("R(x | y), S(y | z)"), has_text("'-20.0' and '-20' count as different"));
  CHECK_THAT(warnings("S(100 | z)"), has_text("'100.0' and '100' count as different"));
  CHECK(warnings("R(x | y), S(x | z)").empty());
}

TEST_CASE("a constant that lost its quotes gets a warning", "[io]") {
  const auto warnings = [](const char* query, const LoadOptions& options = {}) {
    return warnings_of(load_csv(query, "code,country\nLYS,France\nx,y\n", options));
  };
  CHECK_THAT(warnings("R(c | France)"), has_text("for the constant, write 'France'"));
  CHECK_THAT(warnings("R(c | France)", {.folding = {.letter_case = true}}),
             has_text("write 'France'"));
  CHECK_THAT(warnings("R(c | NULL)"), has_text("cannot ask for nulls"));
  for (const char* meant : {"R(c | 'France')", "R(x | y)", "R(France | n)",
                            "q(France) :- R(c | France)", "R(c | France), R(d | France)"}) {
    CHECK(warnings(meant).empty());
  }
}

TEST_CASE("a damaged SQLite file that claims a huge record is refused", "[io][sqlite]") {
  const std::string bytes = read_file(source_path("tests/fixtures/io/huge-record.sqlite"));
  CHECK_THROWS_WITH(load_bytes({parse_query("R(x | y)")}, "-", bytes), has_text("SQLite"));
}

TEST_CASE("an endless SQLite view ends at the budget", "[io][sqlite][limits]") {
  const Workspace workspace;
  const Texts sources{make_sqlite(workspace, R"(
      CREATE VIEW R AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n;
      CREATE VIEW S AS SELECT count(*) FROM R;)")};
  CHECK_THROWS_WITH(load_instance({parse_query("R(x |)")}, sources, {}, {.memory_bytes = 1 << 20}),
                    has_text("memory limit"));
  CHECK_THROWS_AS(load_instance({parse_query("S(x |)")}, sources, {}, Budget{}.within(0.05)),
                  LimitReached);
}

TEST_CASE("loading stops when its budget has run out", "[io][limits]") {
  for (const char* name : {"t.csv", "t.cqa"}) {
    CHECK_THROWS_AS(
        load_bytes({parse_query("R(x |)")}, name, "R(a)\nR(b)\n", {}, Budget{}.within(0)),
        LimitReached);
  }
}

}  // namespace certus::test::io
