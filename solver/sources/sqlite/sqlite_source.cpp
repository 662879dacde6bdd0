#include "solver/sources/sqlite/sqlite_source.hpp"

#include <fmt/core.h>
#include <sqlite3.h>

#include <algorithm>
#include <cstdio>
#include <new>
#include <vector>

#include "solver/base/words.hpp"
#include "solver/files/operand.hpp"
#include "solver/files/utf8.hpp"
#include "solver/query/atoms/scanner.hpp"
#include "solver/sources/sqlite/sqlite_connection.hpp"
#include "solver/sources/views.hpp"

namespace certus {
namespace {

/// SQLite would take an unknown name in double quotes for a string.
std::string sqlite_name(std::string_view name) { return sql_quoted(name, '`'); }

/// The s of DECIMAL(p, s).
std::optional<std::size_t> declared_scale(const std::string& declared) {
  const std::size_t opening = declared.find('(');
  unsigned precision = 0;
  unsigned scale = 0;
  if (opening == std::string::npos ||
      std::sscanf(declared.c_str() + opening, "( %4u , %3u", &precision, &scale) != 2) {
    return std::nullopt;
  }
  return scale;
}

/// By SQLite's rules of affinity. Dates have none of their own, and are left to inference.
std::string postgres_type(const char* declared_type) {
  const std::string declared = lower_case(declared_type != nullptr ? declared_type : "");
  const auto has = [&](const char* part) { return declared.find(part) != std::string::npos; };
  if (has("interval") || has("point")) return "";
  if (has("int")) return "bigint";
  if (has("char") || has("clob") || has("text") || has("blob")) return "text";
  if (has("real") || has("floa") || has("doub")) return "double precision";
  if (has("bool")) return "boolean";
  if (!has("dec") && !has("num")) return "";
  // SQLite does not enforce the precision.
  const auto scale = declared_scale(declared);
  return scale ? fmt::format("numeric(1000,{})", *scale) : "numeric";
}

/// Valid until the next call for this statement or with this `number`.
std::optional<std::string_view> sqlite_cell(sqlite3_stmt* statement, int column,
                                            std::string& number) {
  const int type = sqlite3_column_type(statement, column);
  if (type == SQLITE_NULL) return std::nullopt;
  if (type == SQLITE_FLOAT) {
    // SQLite's own text has 15 digits, and would make distinct numbers equal.
    number = fmt::format("{}", sqlite3_column_double(statement, column));
    if (number.find_first_not_of("-0123456789") == std::string::npos) number += ".0";
    return number;
  }
  const void* const bytes = type == SQLITE_BLOB ? sqlite3_column_blob(statement, column)
                                                : sqlite3_column_text(statement, column);
  if (bytes == nullptr && sqlite3_errcode(sqlite3_db_handle(statement)) == SQLITE_NOMEM) {
    throw std::bad_alloc();
  }
  return std::string_view(static_cast<const char*>(bytes), sqlite3_column_bytes(statement, column));
}

class SqliteTable : public SourceTable {
 public:
  SqliteTable(SqliteConnection& connection, const std::string& name, std::string place,
              bool is_view, const Budget& budget)
      : connection_(connection),
        place_(std::move(place)),
        from_(" FROM main." + sqlite_name(name)),
        is_view_(is_view) {
    connection_.start_work(place_, budget);
    const auto statement = connection_.prepare("SELECT *" + from_);
    for (int i = 0; i < sqlite3_column_count(statement.get()); ++i) {
      const char* const column = sqlite3_column_name(statement.get(), i);
      if (column == nullptr) throw std::bad_alloc();
      columns_.push_back({column, postgres_type(sqlite3_column_decltype(statement.get(), i))});
    }
  }

  [[nodiscard]] std::string place() const override { return place_; }
  [[nodiscard]] const std::vector<SourceColumn>& columns() const override { return columns_; }

  void scan(const ScanRequest& request, const BatchSink& sink,
            const ReadContext& context) override {
    connection_.start_work(place_, context.budget);
    // The order of rows may depend on the columns, through the index that covers them.
    const bool selects_all = context.options.keep_origins;
    std::string list = selects_all ? "*" : "0";
    std::vector<int> positions;
    std::vector<std::optional<std::size_t>> scales;
    for (const std::size_t column : request.columns) {
      if (!selects_all) list += ", " + sqlite_name(columns_[column].name);
      positions.push_back(static_cast<int>(selects_all ? column : positions.size() + 1));
      scales.push_back(request.empty_is_null ? declared_scale(columns_[column].declared_type)
                                             : std::nullopt);
    }
    const auto statement = connection_.prepare("SELECT " + list + from_ + " NOT INDEXED");

    BatchBuilder batch(positions.size());
    std::string number;
    std::size_t bytes = 0;
    for (std::uint64_t row = 1; connection_.step(statement); ++row) {
      for (std::size_t i = 0; i < positions.size(); ++i) {
        const auto text = sqlite_cell(statement.get(), positions[i], number);
        if (text && scales[i] && has_more_decimals(*text, *scales[i])) {
          warn_of_rounding(request.columns[i], row, *text, context);
          scales[i].reset();
        }
        text ? batch.add(*text) : batch.add_null();
        bytes += text.value_or("").size() + sizeof(std::uint64_t);
      }
      batch.end_row(row);
      if (!batch.is_full()) continue;
      // A view can go on for ever.
      if (is_view_) context.budget.check_memory(2 * (bytes + row), place_);
      context.budget.report("reading rows", row);
      batch.deliver(sink);
      if (request.is_sample) return;
    }
    batch.deliver(sink);
  }

 private:
  static bool has_more_decimals(std::string_view number, std::size_t scale) {
    const std::size_t point = number.find('.');
    return point != std::string_view::npos &&
           number.find_first_not_of('0', point + 1 + scale) != std::string_view::npos;
  }

  void warn_of_rounding(std::size_t column, std::uint64_t row, std::string_view text,
                        const ReadContext& context) const {
    context.warnings.push_back(fmt::format(
        "{}, row {}: {} has more decimals than the column {} declares; unless --type makes that "
        "column a plain decimal, it is rounded",
        place_, row, excerpt(text), excerpt(columns_[column].name)));
  }

  SqliteConnection& connection_;
  std::string place_;
  std::string from_;
  bool is_view_;
  std::vector<SourceColumn> columns_;
};

class SqliteSource : public Source {
 public:
  SqliteSource(const std::string& path, std::optional<Bytes> image, const ReadContext& context)
      : place_(display_name(path)), connection_(path, std::move(image), context.budget) {
    if (!connection_.lacks_its_log()) return;
    context.warnings.push_back(
        place_ +
        ": this database is in WAL mode, and committed rows that are still in its -wal file are "
        "missing here; name the file itself, or copy it with sqlite3's .backup");
  }

  [[nodiscard]] std::string place() const override { return place_; }

  std::vector<std::string> table_names(const ReadContext& context) override {
    connection_.start_work(place_, context.budget);
    const auto statement = connection_.prepare(
        "SELECT name, type, sql FROM sqlite_master WHERE type IN ('table', 'view') ORDER BY name");
    std::string number;
    const auto text = [&](int column) {
      return std::string(sqlite_cell(statement.get(), column, number).value_or(""));
    };
    std::vector<std::string> names;
    views_.clear();
    while (connection_.step(statement)) {
      names.push_back(text(0));
      if (text(1) == "view") views_.push_back({text(0), text(2)});
    }
    return names;
  }

  std::unique_ptr<SourceTable> open_table(const std::string& name, const TableHint& /*hint*/,
                                          const ReadContext& context) override {
    const std::string place = table_place(place_, name);
    const auto view = std::ranges::find(views_, name, &ViewDefinition::name);
    if (view != views_.end()) warn_if_view_filters(*view, views_, place, context);
    return std::make_unique<SqliteTable>(connection_, name, place, view != views_.end(),
                                         context.budget);
  }

 private:
  std::string place_;
  SqliteConnection connection_;
  std::vector<ViewDefinition> views_;
};

}  // namespace

bool starts_as_sqlite(std::string_view start) {
  using namespace std::string_view_literals;
  return start.starts_with("SQLite format 3\0"sv);
}

std::unique_ptr<Source> open_sqlite(const std::string& path, std::optional<Bytes> image,
                                    const ReadContext& context) {
  return std::make_unique<SqliteSource>(path, std::move(image), context);
}

}  // namespace certus
