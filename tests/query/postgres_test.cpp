// The meaning of SQL, as a test: an answer is certain if PostgreSQL returns it on every repair.

#include "tests/support/postgres.hpp"

#include <fmt/core.h>

#include <libpq-fe.h>

#include <iostream>
#include <map>
#include <set>
#include <sstream>

#include "solver/plan/answers/answers.hpp"
#include "solver/plan/answers/reachable_errors.hpp"
#include "solver/proof/certificate.hpp"
#include "solver/query/answers/answer_format.hpp"
#include "solver/query/expressions/evaluate.hpp"
#include "solver/query/expressions/values.hpp"
#include "solver/query/sql/schema_reader.hpp"
#include "solver/sources/loader/load.hpp"
#include "tests/support/case_count.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/random_sql.hpp"
#include "tests/support/workspace.hpp"
#include "verifier/check/certificate_check.hpp"

namespace certus::test::against_postgres {
namespace {

using Row = Postgres::Row;
using Listing = std::vector<Row>;

std::string shown(const Listing& rows) {
  std::string text;
  for (const Row& row : rows) {
    for (const auto& cell : row) text += cell ? '[' + *cell + ']' : "NULL ";
    text += '\n';
  }
  return text;
}

/// Each table is a view of the rows of one repair, so that a query is planned only once.
void install(Postgres& postgres, const DirtyTables& data, bool is_first) {
  std::string sql;
  for (std::size_t t = 0; t < data.tables.size(); ++t) {
    const DirtyTable& table = data.tables[t];
    const std::string stored = table.name + "_rows";
    std::string names;
    std::string columns;
    for (const auto& [name, type] : table.columns) {
      names += (names.empty() ? "" : ", ") + name;
      columns += fmt::format("{} {}, ", name, type);
    }
    sql += is_first
               ? fmt::format(
                     "CREATE TABLE {0} ({1}repair text); CREATE VIEW {2} AS SELECT {3} FROM {0} "
                     "WHERE repair = current_setting('certus.repair');",
                     stored, columns, table.name, names)
               : "TRUNCATE " + stored + ';';
    for (std::size_t repair = 0; repair < data.repairs.size(); ++repair) {
      for (std::size_t row = 0; row < table.rows.size(); ++row) {
        if (!data.repairs[repair][t][row]) continue;
        sql += "INSERT INTO " + stored + " VALUES (";
        for (const auto& cell : table.rows[row]) sql += cell ? '\'' + *cell + "', " : "NULL, ";
        sql += std::to_string(repair) + ");";
      }
    }
  }
  postgres.run(sql);
}

struct Runs {
  std::vector<std::string> names;
  std::vector<Listing> by_repair;
  std::string error;
  /// As a division by zero, where anything else is a fault of the generator.
  bool is_data_error = false;
};

Runs run_on_every_repair(Postgres& postgres, const std::string& query, std::size_t repairs) {
  std::string sql = "DEALLOCATE ALL; PREPARE asked AS " + query + ';';
  for (std::size_t i = 0; i < repairs; ++i)
    sql += "SET certus.repair = " + std::to_string(i) + "; EXECUTE asked;";
  PQsendQuery(postgres.connection(), sql.c_str());
  Runs runs;
  while (const std::unique_ptr<PGresult, void (*)(PGresult*)> result{
      PQgetResult(postgres.connection()), PQclear}) {
    if (const char* state = PQresultErrorField(result.get(), PG_DIAG_SQLSTATE)) {
      runs.error = PQresultErrorMessage(result.get());
      runs.is_data_error = std::string_view(state).starts_with("22");
    }
    if (PQresultStatus(result.get()) != PGRES_TUPLES_OK) continue;
    runs.names.clear();
    for (int i = 0; i < PQnfields(result.get()); ++i)
      runs.names.emplace_back(PQfname(result.get(), i));
    runs.by_repair.push_back(Postgres::rows_of(result.get()));
  }
  return runs;
}

/// Whether rows that fit one repair reach an error, by nested loops over one select.
bool reaches_error(const Question& question, const Select& select, const DirtyTables& data,
                   std::vector<std::size_t>& rows) {
  const auto table_of = [&](std::size_t alias) -> const DirtyTable& {
    const std::string& name = question.tables[select.aliases[to_id<AliasId>(alias)].table].name;
    return *std::ranges::find(data.tables, name, &DirtyTable::name);
  };
  if (rows.size() == select.aliases.size()) {
    const Inputs inputs = [&](const Expression& column) {
      const auto& cell = table_of(raw(column.alias)).rows[rows[raw(column.alias)]][column.index];
      return cell ? parse_value(*cell, column.type).value() : Value();
    };
    try {
      if (!all_hold(select.conjuncts, inputs)) return false;
      for (const Expression& output : select.outputs) evaluate(output, inputs);
      return false;
    } catch (const EvaluationError&) {
      return true;
    }
  }
  const DirtyTable& table = table_of(rows.size());
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    bool fits = true;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      fits = fits && (&table_of(i) != &table || rows[i] == row ||
                      table.blocks[rows[i]] != table.blocks[row]);
    }
    rows.push_back(row);
    if (fits && reaches_error(question, select, data, rows)) return true;
    rows.pop_back();
  }
  return false;
}

bool reaches_error(const Question& question, const DirtyTables& data) {
  return std::ranges::any_of(question.selects, [&](const Select& select) {
    std::vector<std::size_t> rows;
    return reaches_error(question, select, data, rows);
  });
}

/// PostgreSQL's rows without repeats, in Certus's spelling. That must be PostgreSQL's own, but
/// where equal values of a column can be spelled in several ways.
Listing respelled(const Listing& rows, const Question& question) {
  if (question.columns.empty()) return rows[0][0] == "t" ? Listing(1) : Listing();
  // Of two equal numbers, INTERSECT may show either side's.
  const bool has_two_sides = question.text.find("INTERSECT") != std::string::npos;
  Listing result;
  for (Row row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      const Type type{question.output_types[i].kind};
      const bool has_one_scale = question.output_types[i].scale && !has_two_sides;
      if (!row[i] || has_one_scale) continue;
      if (type.kind != TypeKind::decimal && type.kind != TypeKind::interval) continue;
      const std::string canonical = canonical_text(parse_value(*row[i], type).value());
      append_printed(row[i].emplace(), canonical, question.columns[i].type);
    }
    if (std::ranges::count(result, row) == 0) result.push_back(std::move(row));
  }
  return result;
}

struct Outcome {
  Listing certain;
  Listing possible;
};

Outcome expected_outcome(const Runs& runs, const Question& question) {
  Outcome outcome{respelled(runs.by_repair.front(), question), {}};
  std::set<Row> possible;
  for (const Listing& printed : runs.by_repair) {
    const Listing rows = respelled(printed, question);
    possible.insert(rows.begin(), rows.end());
    std::erase_if(outcome.certain,
                  [&](const Row& row) { return std::ranges::count(rows, row) == 0; });
  }
  outcome.possible.assign(possible.begin(), possible.end());
  return outcome;
}

Listing printed_rows(const Query& query, const Tuples& tuples, const Dictionary& dictionary) {
  Listing rows(tuples.count);
  for (std::size_t i = 0; i < tuples.count; ++i) {
    for (std::size_t j = 0; j < tuples.width; ++j)
      rows[i].push_back(answer_text(query, j, tuples[i][j], dictionary));
  }
  return rows;
}

/// Checks the certificates too, if they are wanted.
Outcome our_outcome(const Instance& instance, bool certifies) {
  const Query& query = instance.query;
  const Database& database = instance.database;
  raise_reachable_errors(instance, {});
  std::ostringstream of_certain;
  std::ostringstream of_possible;
  const AnswerSet possible = possible_answers(query, database);
  Outcome outcome{{}, printed_rows(query, possible.answers, possible.spelling(database))};
  std::ranges::sort(outcome.possible);
  if (query.is_boolean()) {
    const Verdict verdict = solve(query, database, {.want_evidence = certifies});
    REQUIRE(verdict.answer != Answer::unknown);
    outcome.certain.resize(verdict.answer == Answer::certain ? 1 : 0);
    if (certifies) write_certificate(of_certain, query, database, verdict.evidence);
  } else {
    const AnswerSet found = certain_answers(query, database, {.want_evidence = certifies});
    const Dictionary& spelling = found.spelling(database);
    outcome.certain = printed_rows(query, listed_answers(query, found.answers, spelling), spelling);
    if (certifies)
      write_answers_certificate(of_certain, query, database, found.answers, found.undecided,
                                *found.evidence);
  }
  if (certifies) {
    write_possible_certificate(of_possible, query, database, possible.answers,
                               possible.computed.get());
    check_certificate(of_certain.str(), query, database);
    check_certificate(of_possible.str(), query, database);
  }
  return outcome;
}

class Comparer {
 public:
  explicit Comparer(Postgres& postgres) : postgres_(postgres) {}

  void use_data(DirtyTables data) {
    install(postgres_, data, sources_.empty());
    data_ = std::move(data);
    sources_.clear();
    for (const DirtyTable& table : data_.tables)
      sources_.push_back(workspace_.write(table.name + ".csv", table.csv()));
    read_schema(data_.schema(), "schema.sql", options_.schema);
  }

  void compare(const RandomQuery& query, bool certifies) {
    INFO(query.full_text() << "\nr.csv\n"
                           << data_.tables[0].csv() << "s.csv\n"
                           << data_.tables[1].csv() << "t.csv\n"
                           << data_.tables[2].csv() << data_.schema());
    const Runs runs = run_on_every_repair(postgres_, query.text, data_.repairs.size());
    INFO(runs.error);
    REQUIRE((runs.error.empty() || runs.is_data_error));
    const Statement statement = Statement::parse(query.full_text());
    const Question question = statement.bind(options_.schema);
    if (std::ranges::all_of(question.tables, &Table::is_trusted)) return;

    options_.prune = !certifies;
    std::optional<Outcome> ours;
    bool has_failing_rows = false;
    std::string error;
    try {
      const Instance instance = load_instance({statement}, sources_, options_);
      has_failing_rows = !instance.error_probes.empty();
      ours = our_outcome(instance, certifies);
    } catch (const InvalidCertificate&) {
      throw;
    } catch (const InputError& raised) {
      error = raised.what();
    }
    INFO(error);
    // PostgreSQL raises what its plan happens to meet, so errors have a reference of their own.
    if (!ours || !runs.error.empty() || has_failing_rows)
      REQUIRE(!ours == reaches_error(question, data_));
    if (!ours || !runs.error.empty()) {
      ++counts[ours                 ? "error in PostgreSQL alone"
               : runs.error.empty() ? "error in Certus alone"
                                    : "error in both"];
      return;
    }

    Outcome expected = expected_outcome(runs, question);
    ++counts["compared"];
    if (certifies) ++counts["with certificates"];
    if (!expected.certain.empty()) ++counts["with a certain answer"];
    if (expected.certain.size() < expected.possible.size()) ++counts["with a doubtful answer"];
    if (!expected.possible.empty()) answered += query.full_text() + '\n';
    Listing& certain = expected.certain;
    certain.erase(certain.begin(), certain.begin() + std::min(query.offset, certain.size()));
    certain.resize(std::min(certain.size(), query.limit.value_or(certain.size())));
    if (!query.is_ordered) {
      std::ranges::sort(certain);
      std::ranges::sort(ours->certain);
    }
    REQUIRE(shown(ours->possible) == shown(expected.possible));
    REQUIRE(shown(ours->certain) == shown(certain));
    for (std::size_t i = 0; i < question.columns.size(); ++i)
      REQUIRE(question.columns[i].name == runs.names[i]);
  }

  [[nodiscard]] const DirtyTables& data() const { return data_; }

  std::map<std::string, std::uint64_t> counts;
  /// The compared queries that had answers.
  std::string answered;

 private:
  Postgres& postgres_;
  Workspace workspace_;
  DirtyTables data_;
  std::vector<std::string> sources_;
  LoadOptions options_;
};

}  // namespace

TEST_CASE("random SQL has the answers that PostgreSQL gives on every repair", "[sql][postgres]") {
  const auto postgres = Postgres::connect();
  if (!postgres) return;
  const std::uint64_t wanted = case_count(600);
  Random random(1);
  Comparer comparer(*postgres);
  auto& counts = comparer.counts;
  for (std::uint64_t round = 0; counts["compared"] < wanted; ++round) {
    if (round % 20 == 0) comparer.use_data(random_dirty_tables(random));
    comparer.compare(random_query(random, comparer.data()), round % 4 != 0);
  }
  for (const auto& [what, count] : counts) std::cout << count << ' ' << what << '\n';
  CHECK(counts["with a certain answer"] > wanted / 4);
  CHECK(counts["with a doubtful answer"] > wanted / 6);
  CHECK(counts["error in Certus alone"] < wanted / 100);
  for (const char* construct : {"SELECT DISTINCT",
                                "SELECT *",
                                "SELECT EXISTS",
                                "WITH w",
                                ") AS t",
                                " ON ",
                                "USING",
                                "CROSS JOIN",
                                "EXISTS (",
                                "IN (SELECT",
                                "UNION",
                                "INTERSECT",
                                "ORDER BY",
                                "LIMIT",
                                " AND ",
                                " OR ",
                                "NOT ",
                                "BETWEEN",
                                " LIKE",
                                "ILIKE",
                                "IS NULL",
                                "IS DISTINCT FROM",
                                " / ",
                                "CASE",
                                "COALESCE",
                                "NULLIF",
                                "CAST",
                                "INTERVAL",
                                "EXTRACT",
                                "||"}) {
    INFO(construct);
    CHECK(comparer.answered.find(construct) != std::string::npos);
  }
}

}  // namespace certus::test::against_postgres
