#include <sqlite3.h>

#include <filesystem>

#include "solver/sources/sqlite/sqlite_source.hpp"
#include "tests/sources/source_rows.hpp"
#include "tests/support/workspace.hpp"

namespace certus::test::sources {
namespace {

/// The application that owns a database. It has a collation of its own.
class SqliteWriter {
 public:
  SqliteWriter(const std::string& path, const std::string& sql) {
    sqlite3* handle = nullptr;
    REQUIRE(sqlite3_open(path.c_str(), &handle) == SQLITE_OK);
    handle_.reset(handle);
    sqlite3_create_collation(
        handle, "by_length", SQLITE_UTF8, nullptr,
        [](void*, int left, const void*, int right, const void*) { return left - right; });
    run("PRAGMA synchronous = OFF;" + sql);
  }

  void run(const std::string& sql) {
    const int status = sqlite3_exec(handle_.get(), sql.c_str(), nullptr, nullptr, nullptr);
    INFO(sqlite3_errmsg(handle_.get()));
    REQUIRE(status == SQLITE_OK);
  }

 private:
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_{nullptr, sqlite3_close};
};

struct SqliteReading : Reading {
  Workspace workspace;
  std::string path = workspace.path("100%?#.db");

  void create(const std::string& sql) const { const SqliteWriter writer(path, sql); }
  std::unique_ptr<Source> source() { return open_sqlite(path, std::nullopt, context()); }
  std::string table(const std::string& name) { return dump(*source(), name); }
  [[nodiscard]] std::ptrdiff_t file_count() const {
    using Files = std::filesystem::directory_iterator;
    return std::distance(Files(workspace.path()), Files());
  }
};

}  // namespace

TEST_CASE_METHOD(SqliteReading, "SQLite's declared types become PostgreSQL's",
                 "[sources][sqlite]") {
  create(R"(CREATE TABLE t(a INT, b VARCHAR(3), c REAL, d DECIMAL(5, 2), e BOOLEAN, f DATE, g);
            INSERT INTO t VALUES (1, '', 2, 21.5, 1, '2026-12-31', NULL), (2, 'x', 0.1, 1.005, 0, NULL, 7))");
  CHECK(table("t") ==
        "a bigint|b text|c double precision|d numeric(1000,2)|e boolean|f|g\n"
        "1: 1||2.0|21.5|1|2026-12-31|NULL\n2: 2|x|0.1|1.005|0|NULL|7\n");
  CHECK_THAT(take_warnings(), has_text("row 2: '1.005' has more decimals than the column 'd'"));
}

TEST_CASE_METHOD(SqliteReading, "a SQLite schema may use JSON, FTS5 and its own collations",
                 "[sources][sqlite]") {
  create(R"(
      CREATE TABLE raw(doc, id AS (json_extract(doc, '$.id')));
      CREATE INDEX by_item ON raw(json_extract(doc, '$.item'));
      INSERT INTO raw VALUES ('{"id":1,"item":"bolt"}');
      CREATE VIEW unpacked AS SELECT id, json_extract(doc, '$.item') AS item FROM raw;
      CREATE VIRTUAL TABLE notes USING fts5(body);
      INSERT INTO notes VALUES ('a nut');
      CREATE VIEW bodies AS SELECT body FROM notes;
      CREATE TABLE names(name COLLATE by_length PRIMARY KEY, n) WITHOUT ROWID;
      INSERT INTO names VALUES ('aaa', 1), ('z', 2);
      CREATE VIEW short_names AS SELECT n FROM names WHERE name < 'bb';
      CREATE VIEW outside AS SELECT load_extension('nothing'))");
  CHECK(table("unpacked") == "id|item\n1: 1|bolt\n");
  CHECK(table("bodies") == "body\n1: a nut\n");
  CHECK(table("names") == "name|n\n1: z|2\n2: aaa|1\n");
  CHECK(take_warnings().empty());
  CHECK_THROWS_WITH(table("short_names"), has_text("the collation 'by_length'"));
  CHECK_THROWS_WITH(table("outside"), has_text("unsafe use of load_extension"));
}

TEST_CASE_METHOD(SqliteReading, "a view that filters gets a warning, at any depth",
                 "[sources][sqlite]") {
  create(R"(CREATE TABLE stock(id, "where");
            CREATE VIEW small AS SELECT * FROM stock WHERE id < 20;
            CREATE VIEW renamed AS SELECT id AS k FROM "Small";
            CREATE VIEW whole AS SELECT "where", 'limit' /* join */ FROM stock)");
  for (const char* view : {"small", "renamed"}) {
    table(view);
    CHECK_THAT(take_warnings(), has_text("a view that filters can hide conflicts"));
  }
  table("whole");
  CHECK(take_warnings().empty());
}

TEST_CASE_METHOD(SqliteReading, "SQLite rows keep their numbers whichever index covers them",
                 "[sources][sqlite]") {
  create(R"(CREATE TABLE t(a PRIMARY KEY, b, c) WITHOUT ROWID; CREATE INDEX i ON t(b);
            INSERT INTO t VALUES (1, 'z', 0), (2, 'y', 0); CREATE VIEW v AS SELECT * FROM t)");
  options.keep_origins = true;
  const auto database = source();
  for (const char* name : {"t", "v"}) CHECK(rows(*open(*database, name), {{1}}) == "1: z\n2: y\n");
}

TEST_CASE_METHOD(SqliteReading, "a database in WAL mode is read with its log, and leaves no files",
                 "[sources][sqlite]") {
  namespace fs = std::filesystem;
  create("PRAGMA journal_mode = WAL; CREATE TABLE t(a); INSERT INTO t VALUES (1)");
  CHECK(table("t") == "a\n1: 1\n");
  CHECK(file_count() == 1);

  SECTION("while its writer is at work") {
    SqliteWriter writer(path, "INSERT INTO t VALUES (2)");
    const auto snapshot = source();
    CHECK(dump(*snapshot, "t") == "a\n1: 1\n2: 2\n");
    writer.run("INSERT INTO t VALUES (3)");
    CHECK(dump(*snapshot, "t") == "a\n1: 1\n2: 2\n");
    CHECK(take_warnings().empty());
    CHECK(dump(*open_sqlite("-", Bytes(read_file(path)), context()), "t") == "a\n1: 1\n");
    CHECK_THAT(take_warnings(), has_text("still in its -wal file are missing"));
  }
  SECTION("copied without its index") {
    const std::string copy = workspace.path("copy.db");
    {
      const SqliteWriter writer(path, "INSERT INTO t VALUES (2)");
      for (const char* suffix : {"", "-wal"}) fs::copy(path + suffix, copy + suffix);
    }
    const std::string log = read_file(copy + "-wal");
    CHECK(dump(*open_sqlite(copy, std::nullopt, context()), "t") == "a\n1: 1\n2: 2\n");
    CHECK(file_count() == 3);
    CHECK(read_file(copy + "-wal") == log);
  }
  SECTION("changed by a writer that comes later") {
    const auto unlocked = source();
    create("INSERT INTO t VALUES (zeroblob(100000))");
    CHECK_THROWS_WITH(dump(*unlocked, "t"), has_text("changed while it was read"));
  }
}

}  // namespace certus::test::sources
