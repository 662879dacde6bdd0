#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "solver/model/question.hpp"
#include "solver/plan/answers/answers.hpp"
#include "solver/query/expressions/values.hpp"
#include "solver/query/sql/schema_reader.hpp"
#include "solver/rewriting/rewrite.hpp"
#include "solver/sources/loader/load.hpp"
#include "tests/rewriting/samples.hpp"
#include "tests/support/case_count.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/workspace.hpp"

namespace certus::test {
namespace {

/// Canonical spellings, each followed by a bar.
using RowSet = std::set<std::string>;

/// Collects queries with what `solve` says of them, and then runs them all in one engine.
class RewritingTrial {
 public:
  explicit RewritingTrial(SqlDialect dialect) : dialect_(dialect) {}

  void add_table(const SampleTable& table, bool is_declared) {
    files_.emplace(
        table.name,
        table.name + '=' + folder_.write(fmt::format("{}.csv", files_.size()), table.csv()));
    if (is_declared) read_schema(table.declaration(), "schema", options_.schema);
    for (std::string& statement : table.setup(dialect_)) setup_.push_back(std::move(statement));
  }

  /// Returns whether it has a rewriting; if not, its bounds are tried. Throws if it is refused.
  bool add_query(const std::string& text) {
    CAPTURE(text);
    const Statement statement = Statement::parse(text);
    const Question question = statement.bind(options_.schema);
    const Rewriting rewriting = rewrite(statement, options_.schema, dialect_, true);
    std::vector<std::string> files;
    for (const Table& table : question.tables) files.push_back(files_.at(table.name));
    const Instance instance = load_instance({statement}, files, options_);
    RowSet certain;
    if (!instance.query.is_boolean()) {
      certain = rows_of(certain_answers(instance.query, instance.database), instance);
    } else if (solve(instance.query, instance.database).answer == Answer::certain) {
      certain = {""};
    }
    const RowSet possible = rows_of(possible_answers(instance.query, instance.database), instance);
    with_answers += certain.empty() ? 0 : 1;
    with_doubts += certain == possible ? 0 : 1;
    const bool is_found = rewriting.status == RewritingStatus::found;
    if (is_found) {
      const std::size_t size = std::min(certain.size(), question.limit.value_or(SIZE_MAX));
      add_job(rewriting.sql, {question, certain, size});
    } else {
      add_job(rewriting.bounds->lower, {question, certain, std::nullopt});
      add_job(rewriting.bounds->upper, {question, possible, possible.size()});
    }
    return is_found;
  }

  void run() const {
    const auto results = run_in_engine(dialect_, setup_, queries_);
    if (!results) return;
    REQUIRE(results->size() == queries_.size());
    for (std::size_t i = 0; i < queries_.size(); ++i) {
      const Expectation& expected = expectations_[i];
      INFO(expected.question.text << '\n' << queries_[i]);
      INFO((*results)[i].error);
      CHECK((*results)[i].error.empty());
      if (!(*results)[i].error.empty()) continue;
      const std::vector<std::string> rows = canonical_rows((*results)[i].rows, expected.question);
      const RowSet distinct(rows.begin(), rows.end());
      CAPTURE(rows, expected.within);
      CHECK(std::ranges::includes(expected.within, distinct));
      CHECK(rows.size() == distinct.size());
      CHECK(rows.size() == expected.size.value_or(rows.size()));
    }
  }

  [[nodiscard]] std::size_t count_with(std::string_view text) const {
    return std::ranges::count_if(
        queries_, [&](const std::string& sql) { return sql.find(text) != std::string::npos; });
  }

  std::size_t with_answers = 0;
  std::size_t with_doubts = 0;

 private:
  struct Expectation {
    Question question;
    RowSet within;
    std::optional<std::size_t> size;
  };

  void add_job(const std::string& sql, Expectation expected) {
    queries_.push_back(sql);
    expectations_.push_back(std::move(expected));
  }

  static RowSet rows_of(const AnswerSet& found, const Instance& instance) {
    const Dictionary& dictionary = found.spelling(instance.database);
    RowSet rows;
    for (std::size_t i = 0; i < found.answers.count; ++i) {
      std::string row;
      for (const ElementId element : found.answers[i]) {
        row += fmt::format("{}|", element == null_element ? "NULL" : dictionary.text(element));
      }
      rows.insert(row);
    }
    return rows;
  }

  static std::vector<std::string> canonical_rows(const std::vector<EngineRow>& rows,
                                                 const Question& question) {
    const auto canonical = [](const std::optional<std::string>& cell, Type type) -> std::string {
      if (!cell) return "NULL";
      if (type.is_number()) type = {TypeKind::decimal};
      const auto value = parse_value(*cell, type.kind == TypeKind::unknown ? Type{} : type);
      return value ? canonical_text(*value) : "unreadable " + *cell;
    };
    if (question.columns.empty()) {
      return std::vector<std::string>(canonical(rows.at(0).at(0), {TypeKind::boolean}) == "t" ? 1
                                                                                              : 0);
    }
    std::vector<std::string> spelled(rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i) {
      for (std::size_t column = 0; column < rows[i].size(); ++column) {
        spelled[i] += canonical(rows[i][column], question.columns.at(column).type) + '|';
      }
    }
    return spelled;
  }

  SqlDialect dialect_;
  Workspace folder_;
  std::map<std::string, std::string> files_;
  LoadOptions options_{.empty_is_null = true};
  std::vector<std::string> setup_;
  std::vector<std::string> queries_;
  std::vector<Expectation> expectations_;
};

/// Returns how many of the awkward expressions the dialect refuses.
std::size_t add_edge_cases(RewritingTrial& trial) {
  trial.add_table(edge_values(), true);
  std::size_t refused = 0;
  for (const std::string& expression : edge_expressions()) {
    try {
      const bool is_found = trial.add_query(fmt::format(
          R"(SELECT id, {} AS x FROM (SELECT *, "order`'by" AS u FROM "Edge ""cases""") e)",
          expression));
      CHECK(is_found);
    } catch (const InputError& refusal) {
      INFO(expression);
      CHECK_THAT(refusal.what(), has_text("cannot say this"));
      ++refused;
    }
  }
  return refused;
}

/// An engine that copies or inlines CTEs could take exponential time for these.
void add_long_queries(RewritingTrial& trial) {
  constexpr int length = 24;
  std::vector<std::string> by_values;
  std::vector<std::string> by_keys;
  for (int i = 0; i < length; ++i) {
    SampleTable table{fmt::format("link{}", i), {{"a", "text"}, {"b", "text"}, {"c", "text"}}};
    table.rows = {{"1", "1", "1"}, {"2", "2", "1"}, {"2", "2", i == length / 2 ? "0" : "1"}};
    trial.add_table(table, false);
    by_values.push_back(fmt::format("link{0}(x{0} | x{1}, '1')", i, i + 1));
    by_keys.push_back(fmt::format("link{0}(x{0}, x{1} | '1')", i, i + 1));
  }
  for (const auto& atoms : {by_values, by_keys}) {
    CHECK(trial.add_query(fmt::format("q(x0) :- {}", fmt::join(atoms, ", "))));
  }
  CHECK(trial.with_answers == 2);
  CHECK(trial.with_doubts == 2);
}

void compare_with_solve(SqlDialect dialect, std::size_t rewritings, std::size_t most_refused) {
  RewritingTrial trial(dialect);
  add_long_queries(trial);
  const std::size_t refused = add_edge_cases(trial);
  CHECK(refused <= most_refused);
  trial.with_answers = trial.with_doubts = 0;
  Random random(static_cast<std::uint64_t>(dialect));
  const std::size_t databases = 4 + rewritings / 100;
  for (std::size_t database = 0; database < databases; ++database) {
    for (const SampleTable& table : random_tables(database, random)) {
      trial.add_table(table, table.columns[0].second != "text");
    }
  }
  std::size_t tried = 0;
  for (std::size_t found = 0; found < rewritings; ++tried) {
    const std::size_t database = random.below(databases);
    found += trial.add_query(tried % 3 == 0 ? random_atoms(database, random)
                                            : random_sql(database, random))
                 ? 1
                 : 0;
    REQUIRE(tried < 2 * rewritings);
  }
  CHECK(tried > rewritings + rewritings / 20);
  CHECK(trial.with_answers > tried / 4);
  CHECK(trial.with_doubts > tried / 4);
  for (const char* role : {"_possible AS", "_rows AS", "_spoilt AS", "_keys AS", "_sizes AS"}) {
    if (dialect == SqlDialect::spark && std::string_view(role) == "_spoilt AS") continue;
    CAPTURE(role);
    CHECK(trial.count_with(role) > rewritings / 50);
  }
  trial.run();
}

}  // namespace

TEST_CASE("rewritings equal solve in PostgreSQL", "[rewriting]") {
  compare_with_solve(SqlDialect::postgres, case_count(2000), 0);
}

TEST_CASE("rewritings equal solve in SQLite", "[rewriting]") {
  compare_with_solve(SqlDialect::sqlite, case_count(2000), 19);
}

TEST_CASE("rewritings equal solve in DuckDB", "[rewriting][duckdb]") {
  compare_with_solve(SqlDialect::duckdb, case_count(2000), 3);
}

TEST_CASE("rewritings equal solve in Spark", "[rewriting][spark]") {
  compare_with_solve(SqlDialect::spark, 200, 6);
}

}  // namespace certus::test
