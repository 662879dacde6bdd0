#include "solver/sources/postgres/postgres_source.hpp"

#include <fmt/core.h>

#include <map>
#include <vector>

#include "solver/base/words.hpp"
#include "solver/files/operand.hpp"
#include "solver/sources/postgres/copy_rows.hpp"
#include "solver/sources/postgres/postgres_connection.hpp"
#include "solver/sources/views.hpp"

namespace certus {
namespace {

// Tables, partitioned and foreign ones, and both kinds of view.
constexpr const char* relations_query = R"(
    SELECT c.oid, n.nspname, c.relname, pg_catalog.pg_table_is_visible(c.oid), c.relkind,
           c.relrowsecurity AND pg_catalog.row_security_active(c.oid), c.relpages
    FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
    WHERE c.relkind IN ('r', 'p', 'f', 'v', 'm')
      AND n.nspname <> 'information_schema' AND n.nspname !~ '^pg_')";

// A domain gives way to the type under it. Only the modifiers of numeric and char(n) bear on
// values.
constexpr const char* columns_query = R"(
    WITH RECURSIVE a(number, name, type, modifier) AS (
      SELECT attnum, attname, atttypid, atttypmod FROM pg_catalog.pg_attribute
      WHERE attrelid = {} AND attnum > 0 AND NOT attisdropped
      UNION ALL
      SELECT number, name, t.typbasetype, t.typtypmod
      FROM a JOIN pg_catalog.pg_type t ON t.oid = a.type WHERE t.typtype = 'd')
    SELECT name, pg_catalog.format_type(type, CASE WHEN t.typname IN ('numeric', 'bpchar')
                                                   THEN modifier END)
    FROM a JOIN pg_catalog.pg_type t ON t.oid = a.type WHERE t.typtype <> 'd' ORDER BY number)";

// The definitions of a view and of all views under it.
constexpr const char* definitions_query = R"(
    WITH RECURSIVE used(oid) AS (
      SELECT {}::pg_catalog.oid
      UNION
      SELECT d.refobjid FROM used
      JOIN pg_catalog.pg_rewrite r ON r.ev_class = used.oid
      JOIN pg_catalog.pg_depend d ON d.objid = r.oid
       AND d.classid = 'pg_catalog.pg_rewrite'::pg_catalog.regclass
       AND d.refclassid = 'pg_catalog.pg_class'::pg_catalog.regclass)
    SELECT pg_catalog.string_agg(pg_catalog.pg_get_viewdef(oid), ' ') FROM used)";

// TRUNCATE and some forms of ALTER TABLE make a table look empty to older snapshots. A lock keeps
// them off from now on; one that came earlier shows as a file that the snapshot does not know.
constexpr const char* lock_query = R"(
    SELECT FROM {} LIMIT 0;
    SELECT c.relname FROM pg_catalog.pg_locks l JOIN pg_catalog.pg_class c ON c.oid = l.relation
    WHERE l.pid = pg_catalog.pg_backend_pid() AND c.relkind IN ('r', 'm') AND c.relfilenode <> 0
      AND c.relfilenode <> pg_catalog.pg_relation_filenode(c.oid))";

struct PostgresRelation {
  std::string oid;
  std::string schema;
  std::string name;
  char kind = 'r';
  bool has_row_security = false;
  std::size_t page_count = 0;

  [[nodiscard]] std::string sql_name() const { return sql_quoted(schema) + '.' + sql_quoted(name); }
};

class PostgresTable : public SourceTable {
 public:
  PostgresTable(PostgresConnection& connection, PostgresRelation relation, std::string place,
                const ReadContext& context)
      : connection_(connection), relation_(std::move(relation)), place_(std::move(place)) {
    connection_.start_work(place_, context.budget);
    if (!connection_.query(fmt::format(fmt::runtime(lock_query), relation_.sql_name())).empty()) {
      throw InputError(place_, 0, "a table was emptied or rewritten just now; try again");
    }
    for (auto& row : connection_.query(fmt::format(fmt::runtime(columns_query), relation_.oid))) {
      // The text of an amount of money depends on the locale.
      const bool is_money = row[1] == "money";
      expressions_.push_back(sql_quoted(row[0]) + (is_money ? "::numeric" : ""));
      const bool has_negative_scale =
          row[1].starts_with("numeric(") && row[1].find('-') != std::string::npos;
      columns_.push_back({row[0], is_money || has_negative_scale ? "numeric" : row[1]});
    }
    warn_of_hidden_rows(context);
  }

  [[nodiscard]] std::string place() const override { return place_; }
  [[nodiscard]] const std::vector<SourceColumn>& columns() const override { return columns_; }
  [[nodiscard]] std::size_t byte_count() const override {
    constexpr std::size_t page_bytes = 8192;
    return relation_.page_count * page_bytes;
  }

  void scan(const ScanRequest& request, const BatchSink& sink,
            const ReadContext& context) override {
    std::string list;
    for (const std::size_t column : request.columns) {
      list += (list.empty() ? "" : ", ") + expressions_[column];
    }
    // The plan of a view, and so the order of its rows, depends on the columns.
    const std::string select =
        relation_.kind == 'v' && context.options.keep_origins
            ? fmt::format("WITH v AS MATERIALIZED (TABLE {}) SELECT {} FROM v",
                          relation_.sql_name(), list)
            : fmt::format("SELECT {} FROM {}", list, relation_.sql_name());
    connection_.start_work(place_, context.budget);
    try {
      connection_.start_copy(select);
      scan_copy_rows([&](std::string& text) { return connection_.read_copy(text); },
                     request.columns.size(), sink, place_, context.budget);
    } catch (...) {
      connection_.abandon_copy();
      throw;
    }
  }

 private:
  void warn_of_hidden_rows(const ReadContext& context) {
    if (relation_.has_row_security) {
      context.warnings.push_back(
          place_ + ": row-level security may hide rows from this user, and with them conflicts");
    }
    if (relation_.kind != 'v' && relation_.kind != 'm') return;
    const auto rows =
        connection_.query(fmt::format(fmt::runtime(definitions_query), relation_.oid));
    warn_if_view_filters({relation_.name, rows.at(0).at(0)}, {}, place_, context);
  }

  PostgresConnection& connection_;
  PostgresRelation relation_;
  std::string place_;
  std::vector<SourceColumn> columns_;
  /// What selects each column.
  std::vector<std::string> expressions_;
};

class PostgresSource : public Source {
 public:
  PostgresSource(const std::string& url, const Budget& budget)
      : place_(display_name(url)), connection_(url, budget) {
    for (const auto& row : connection_.query(relations_query)) {
      const PostgresRelation relation{
          .oid = row[0],
          .schema = row[1],
          .name = row[2],
          .kind = row[4][0],
          .has_row_security = row[5] == "t",
          .page_count = row[6].starts_with('-') ? 0 : std::stoul(row[6])};
      relations_.emplace(relation.schema + '.' + relation.name, relation);
      if (row[3] == "t") relations_[relation.name] = relation;
    }
  }

  [[nodiscard]] std::string place() const override { return place_; }

  std::vector<std::string> table_names(const ReadContext& /*context*/) override {
    std::vector<std::string> names;
    names.reserve(relations_.size());
    for (const auto& [name, relation] : relations_) names.push_back(name);
    return names;
  }

  std::unique_ptr<SourceTable> open_table(const std::string& name, const TableHint& /*hint*/,
                                          const ReadContext& context) override {
    const PostgresRelation& relation = relations_.at(name);
    return std::make_unique<PostgresTable>(
        connection_, relation, table_place(place_, relation.schema + '.' + relation.name), context);
  }

 private:
  std::string place_;
  PostgresConnection connection_;
  std::map<std::string, PostgresRelation> relations_;
};

}  // namespace

bool is_postgres_url(std::string_view path) {
  return path.starts_with("postgresql://") || path.starts_with("postgres://");
}

std::unique_ptr<Source> open_postgres(const std::string& url, const ReadContext& context) {
  return std::make_unique<PostgresSource>(url, context.budget);
}

}  // namespace certus
