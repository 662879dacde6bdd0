#include "solver/sources/duckdb/duckdb_source.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <utility>
#include <vector>

#include "solver/base/words.hpp"
#include "solver/files/operand.hpp"
#include "solver/sources/duckdb/duckdb_program.hpp"
#include "solver/sources/file_source.hpp"
#include "solver/sources/views.hpp"

namespace certus {
namespace {

/// Lists, structures, UUIDs and all else that SQL here lacks are text.
std::string type_from_duckdb(const std::string& name) {
  constexpr std::array<std::pair<std::string_view, const char*>, 21> types{{
      {"BOOLEAN", "boolean"},
      {"TINYINT", "smallint"},
      {"UTINYINT", "smallint"},
      {"SMALLINT", "smallint"},
      {"USMALLINT", "integer"},
      {"INTEGER", "integer"},
      {"UINTEGER", "bigint"},
      {"BIGINT", "bigint"},
      {"UBIGINT", "numeric"},
      {"HUGEINT", "numeric"},
      {"UHUGEINT", "numeric"},
      {"BIGNUM", "numeric"},
      {"FLOAT", "real"},
      {"DOUBLE", "double precision"},
      {"DATE", "date"},
      {"TIMESTAMP", "timestamp"},
      {"TIMESTAMP_S", "timestamp"},
      {"TIMESTAMP_MS", "timestamp"},
      {"TIMESTAMP_NS", "timestamp"},
      {"TIMESTAMP WITH TIME ZONE", "timestamp with time zone"},
      {"INTERVAL", "interval"},
  }};
  if (name.starts_with("DECIMAL(") && name.ends_with(')')) {
    return "numeric" + name.substr(name.find('('));
  }
  for (const auto& [theirs, ours] : types) {
    if (name == theirs) return ours;
  }
  return "text";
}

class DuckdbTable : public SourceTable {
 public:
  DuckdbTable(const DuckdbProgram& program, std::string from, bool is_view, std::string place,
              const Budget& budget)
      : program_(program), from_(std::move(from)), is_view_(is_view), place_(std::move(place)) {
    for (const auto& row : program_.query({{"column_name"}, {"column_type"}},
                                          "(DESCRIBE FROM " + from_ + ")", place_, budget)) {
      columns_.push_back({row[0], type_from_duckdb(row[1])});
    }
  }

  [[nodiscard]] std::string place() const override { return place_; }
  [[nodiscard]] const std::vector<SourceColumn>& columns() const override { return columns_; }

  void scan(const ScanRequest& request, const BatchSink& sink,
            const ReadContext& context) override {
    std::vector<DuckdbProgram::Output> outputs;
    outputs.reserve(request.columns.size());
    for (const std::size_t column : request.columns) {
      outputs.push_back({fmt::format("#{}", column + 1), columns_[column].declared_type == "text"});
    }
    // The rows of a view come in any order, each time.
    const bool sorts = is_view_ && context.options.keep_origins;
    program_.scan(outputs, sorts ? "(FROM " + from_ + " ORDER BY ALL)" : from_, sink, place_,
                  context.budget);
  }

 private:
  const DuckdbProgram& program_;
  std::string from_;
  bool is_view_;
  std::string place_;
  std::vector<SourceColumn> columns_;
};

class ParquetSource : public FileSource {
 public:
  ParquetSource(const std::string& path, std::optional<Bytes> contents)
      : FileSource(path), program_(DuckdbProgram::FileKind::parquet, path, std::move(contents)) {}

  std::unique_ptr<SourceTable> open_table(const std::string& /*name*/, const TableHint& /*hint*/,
                                          const ReadContext& context) override {
    return std::make_unique<DuckdbTable>(program_, DuckdbProgram::parquet_table, false, place(),
                                         context.budget);
  }

 private:
  DuckdbProgram program_;
};

class DuckdbSource : public Source {
 public:
  DuckdbSource(const std::string& path, std::optional<Bytes> contents)
      : place_(display_name(path)),
        program_(DuckdbProgram::FileKind::database, path, std::move(contents)) {}

  [[nodiscard]] std::string place() const override { return place_; }

  std::vector<std::string> table_names(const ReadContext& context) override {
    if (relations_.empty()) read_catalogue(context.budget);
    std::vector<std::string> names;
    names.reserve(relations_.size());
    for (const auto& [name, relation] : relations_) names.push_back(name);
    return names;
  }

  std::unique_ptr<SourceTable> open_table(const std::string& name, const TableHint& /*hint*/,
                                          const ReadContext& context) override {
    const Relation& relation = relations_.at(name);
    const std::string place = table_place(place_, relation.full_name);
    if (relation.view) warn_if_view_filters(views_[*relation.view], views_, place, context);
    return std::make_unique<DuckdbTable>(program_, relation.sql_name, relation.view.has_value(),
                                         place, context.budget);
  }

 private:
  struct Relation {
    std::string full_name;
    std::string sql_name;
    /// Its place in `views_`.
    std::optional<std::size_t> view;
  };

  void read_catalogue(const Budget& budget) {
    constexpr const char* catalogue =
        "(SELECT database_name, schema_name, table_name, '' FROM duckdb_tables() UNION ALL "
        "SELECT database_name, schema_name, view_name, sql FROM duckdb_views() WHERE NOT internal)";
    for (const auto& row :
         program_.query({{"#1"}, {"#2"}, {"#3"}, {"#4"}}, catalogue, place_, budget)) {
      Relation relation{row[1] + '.' + row[2], fmt::format("{}.{}.{}", sql_quoted(row[0]),
                                                           sql_quoted(row[1]), sql_quoted(row[2]))};
      if (!row[3].empty()) {
        relation.view = views_.size();
        views_.push_back({row[2], row[3]});
      }
      relations_.emplace(relation.full_name, relation);
      if (row[1] == "main") relations_[row[2]] = relation;
    }
  }

  std::string place_;
  DuckdbProgram program_;
  std::map<std::string, Relation> relations_;
  std::vector<ViewDefinition> views_;
};

}  // namespace

bool starts_as_parquet(std::string_view start) {
  // A page or the footer follows, each of which starts with an integer field of Thrift.
  return start.starts_with("PAR1\x15");
}

bool starts_as_duckdb(std::string_view start) {
  // Between a checksum and a version number, each of eight bytes.
  return start.size() >= 20 && start.substr(8, 4) == "DUCK" && start[19] == '\0';
}

std::unique_ptr<Source> open_parquet(const std::string& path, std::optional<Bytes> contents) {
  return std::make_unique<ParquetSource>(path, std::move(contents));
}

std::unique_ptr<Source> open_duckdb(const std::string& path, std::optional<Bytes> contents) {
  return std::make_unique<DuckdbSource>(path, std::move(contents));
}

}  // namespace certus
