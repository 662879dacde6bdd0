#include "tests/rewriting/engines.hpp"

#include <sqlite3.h>

#include <iostream>
#include <memory>
#include <sstream>

#include "tests/support/catch.hpp"
#include "tests/support/postgres.hpp"
#include "tests/support/workspace.hpp"

namespace certus::test {
namespace {

using Results = std::vector<EngineResult>;
using Statements = std::span<const std::string>;

std::optional<Results> run_in_postgres(Statements setup, Statements queries) {
  const auto server = Postgres::connect();
  if (!server) return std::nullopt;
  server->run("SET jit = off");
  for (const std::string& statement : setup) server->run(statement);
  Results results(queries.size());
  for (std::size_t i = 0; i < queries.size(); ++i) {
    try {
      results[i].rows = server->run(queries[i]);
    } catch (const PostgresError& error) {
      results[i].error = error.what();
    }
  }
  return results;
}

Results run_in_sqlite(Statements setup, Statements queries) {
  sqlite3* handle = nullptr;
  REQUIRE(sqlite3_open(":memory:", &handle) == SQLITE_OK);
  const std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection(handle, sqlite3_close);
  const auto run = [&](const std::string& sql) {
    const auto add_row = [](void* target, int count, char** cells, char**) {
      EngineRow& row = static_cast<EngineResult*>(target)->rows.emplace_back(count);
      for (int i = 0; i < count; ++i) {
        if (cells[i] != nullptr) row[i] = cells[i];
      }
      return 0;
    };
    EngineResult result;
    if (sqlite3_exec(handle, sql.c_str(), add_row, &result, nullptr) != SQLITE_OK) {
      result.error = sqlite3_errmsg(handle);
    }
    return result;
  };
  for (const std::string& statement : setup) REQUIRE(run(statement).error.empty());
  Results results;
  for (const std::string& query : queries) results.push_back(run(query));
  return results;
}

/// Each result starts with a line `#query`. Tabs part the cells, and NULL is `#null`.
Results parse_results(const ProcessResult& process) {
  INFO(process.err.substr(process.err.size() - std::min<std::size_t>(process.err.size(), 3000)));
  REQUIRE(process.status == 0);
  Results results;
  std::istringstream lines(process.out);
  for (std::string line; std::getline(lines, line);) {
    if (line == "#query") {
      results.emplace_back();
    } else if (line.starts_with("#error")) {
      results.back().error = line;
    } else if (!results.empty()) {
      EngineRow& row = results.back().rows.emplace_back();
      std::istringstream cells(line + '\t');
      for (std::string cell; std::getline(cells, cell, '\t');) {
        row.push_back(cell == "#null" ? std::nullopt : std::optional(cell));
      }
    }
  }
  return results;
}

Results run_in_duckdb(Statements setup, Statements queries) {
  std::string script =
      ".mode list\n.separator \"\\t\"\n.headers off\n.nullvalue #null\nSET threads = 1;\n";
  for (const std::string& statement : setup) script += statement + ";\n";
  for (const std::string& query : queries) script += ".print #query\n" + query + ";\n";
  return parse_results(run_process({"duckdb", "-bail", "-init", "/dev/null"}, {.input = script}));
}

Results run_in_spark(Statements setup, Statements queries) {
  const Workspace folder;
  const auto write = [&](const char* name, Statements statements) {
    std::string text;
    for (const std::string& statement : statements) text += statement + '\0';
    return folder.write(name, text);
  };
  return parse_results(run_process(
      {"spark-submit", "--master", "local[1]", source_path("tests/rewriting/run_in_spark.py"),
       write("setup", setup), write("queries", queries)},
      {.directory = folder.path()}));
}

}  // namespace

std::optional<Results> run_in_engine(SqlDialect dialect, Statements setup, Statements queries) {
  if (dialect == SqlDialect::postgres) return run_in_postgres(setup, queries);
  if (dialect == SqlDialect::sqlite) return run_in_sqlite(setup, queries);
  const std::string program = dialect == SqlDialect::duckdb ? "duckdb" : "spark-submit";
  if (!find_program(program)) {
    std::cout << "SKIPPED: " << program << " is not on the PATH; see './dev engines'\n";
    return std::nullopt;
  }
  return dialect == SqlDialect::duckdb ? run_in_duckdb(setup, queries)
                                       : run_in_spark(setup, queries);
}

}  // namespace certus::test
