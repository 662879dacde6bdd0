#include "solver/sources/sqlite/sqlite_reader.hpp"

#include <fmt/core.h>
#include <sqlite3.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <map>

#include "solver/files/limits.hpp"
#include "solver/files/utf8.hpp"
#include "solver/query/atoms/scanner.hpp"

namespace certus {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view sqlite_header = "SQLite format 3\0"sv;

std::string sql_identifier(std::string_view name) {
  // SQLite would take an unknown name in double quotes for a string.
  std::string quoted = "`";
  for (const char byte : name) quoted.append(byte == '`' ? 2 : 1, byte);
  return quoted + '`';
}

class SqliteFile {
 public:
  SqliteFile(const std::string& path, std::optional<Bytes> image, const Budget& budget)
      : image_(std::move(image)), budget_(budget) {
    // An absolute path cannot be mistaken for a URI or for ":memory:".
    const std::string target = image_ ? ":memory:" : std::filesystem::absolute(path).string();
    sqlite3* handle = nullptr;
    const int status = sqlite3_open_v2(target.c_str(), &handle,
                                       SQLITE_OPEN_READONLY | SQLITE_OPEN_NOMUTEX, nullptr);
    connection_.reset(handle);
    require(status);
    if (image_) attach_image();
    sqlite3_db_config(handle, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, nullptr);
    sqlite3_limit(handle, SQLITE_LIMIT_LENGTH, max_line_bytes);
    constexpr int lock_wait_milliseconds = 2000;
    sqlite3_busy_timeout(handle, lock_wait_milliseconds);
    constexpr int steps_between_checks = 10'000;
    sqlite3_progress_handler(
        handle, steps_between_checks,
        [](void* self) { return static_cast<SqliteFile*>(self)->budget_.expired() ? 1 : 0; }, this);
    // All tables are read from one snapshot.
    step(prepare("BEGIN"));
  }

  std::vector<std::string> table_names() {
    const Statement statement =
        prepare("SELECT name FROM sqlite_master WHERE type IN ('table', 'view') ORDER BY name");
    std::vector<std::string> names;
    while (step(statement)) names.emplace_back(cell(statement, 0).value_or(""));
    return names;
  }

  void read(const std::string& table, RelationId relation, Intake& intake) {
    const std::string from = " FROM " + sql_identifier(table);
    Statement statement = prepare("SELECT *" + from);
    std::vector<std::string> names(sqlite3_column_count(statement.get()));
    for (std::size_t i = 0; i < names.size(); ++i) {
      const char* const name = sqlite3_column_name(statement.get(), static_cast<int>(i));
      if (name == nullptr) throw std::bad_alloc();
      names[i] = name;
    }
    const std::vector<std::size_t> columns = bind_columns(intake.query.relations[relation], names);
    std::string list;
    for (const std::size_t column : columns) {
      list += (list.empty() ? "" : ", ") + sql_identifier(names[column]);
    }
    statement = prepare("SELECT " + list + from);

    constexpr std::size_t batch_bytes = std::size_t{1} << 20;
    CellCollector cells(relation);
    while (step(statement)) {
      for (std::size_t i = 0; i < columns.size(); ++i) {
        if (const auto text = cell(statement, static_cast<int>(i))) {
          cells.add(*text);
        } else {
          cells.add_null();
        }
      }
      cells.end_row();
      if (cells.byte_count() < batch_bytes) continue;
      // A view can go on for ever.
      bytes_read_ += 2 * cells.byte_count();
      budget_.check_memory(bytes_read_, "the table " + excerpt(table));
      intake.batches.push_back(cells.take_batch());
    }
    intake.batches.push_back(cells.take_batch());
  }

 private:
  using Statement = std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>;

  void require(int status) const {
    if (status == SQLITE_OK || status == SQLITE_ROW || status == SQLITE_DONE) return;
    if (status == SQLITE_NOMEM) {
      throw LimitReached("SQLite ran out of memory, or a damaged file claims a huge record");
    }
    budget_.check();
    throw InputError("SQLite: " + printable(sqlite3_errmsg(connection_.get())));
  }

  void attach_image() {
    // A database in memory cannot be in write-ahead mode, which these two bytes announce.
    constexpr std::size_t journal_bytes = 18;
    if (image_->size() >= journal_bytes + 2) std::fill_n(image_->data() + journal_bytes, 2, 1);
    const auto size = static_cast<sqlite3_int64>(image_->size());
    require(sqlite3_deserialize(connection_.get(), "main",
                                reinterpret_cast<unsigned char*>(image_->data()), size, size,
                                SQLITE_DESERIALIZE_READONLY));
  }

  Statement prepare(const std::string& sql) {
    sqlite3_stmt* statement = nullptr;
    require(sqlite3_prepare_v2(connection_.get(), sql.c_str(), -1, &statement, nullptr));
    return {statement, sqlite3_finalize};
  }

  bool step(const Statement& statement) {
    const int status = sqlite3_step(statement.get());
    require(status);
    return status == SQLITE_ROW;
  }

  /// Valid until the next call.
  std::optional<std::string_view> cell(const Statement& statement, int column) {
    const int type = sqlite3_column_type(statement.get(), column);
    if (type == SQLITE_NULL) return std::nullopt;
    if (type == SQLITE_FLOAT) {
      // SQLite's own text has 15 digits, and would make distinct numbers equal.
      number_ = fmt::format("{}", sqlite3_column_double(statement.get(), column));
      if (number_.find_first_not_of("-0123456789") == std::string::npos) number_ += ".0";
      return number_;
    }
    const void* const bytes = type == SQLITE_BLOB ? sqlite3_column_blob(statement.get(), column)
                                                  : sqlite3_column_text(statement.get(), column);
    if (bytes == nullptr && sqlite3_errcode(connection_.get()) == SQLITE_NOMEM)
      throw std::bad_alloc();
    return std::string_view(static_cast<const char*>(bytes),
                            sqlite3_column_bytes(statement.get(), column));
  }

  std::optional<Bytes> image_;
  const Budget& budget_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_{nullptr, sqlite3_close};
  std::size_t bytes_read_ = 0;
  std::string number_;
};

/// The table of each relation that the source supplies.
std::map<RelationId, std::string> assign_tables(const Operand& source,
                                                std::span<const std::string> tables,
                                                const Query& query) {
  std::map<RelationId, std::string> assigned;
  for (const RelationId relation : query.relations.ids()) {
    const std::string& name = query.relations[relation].name;
    if (source.relation && source.relation != name) continue;
    std::vector<std::size_t> matches = match_name(name, tables);
    if (matches.empty() && source.relation && tables.size() == 1) matches = {0};
    if (matches.size() != 1 && source.relation) {
      throw InputError(
          fmt::format("it is not clear which table is {}; in the query, use one of the names {}",
                      name, list_names(tables)));
    }
    if (matches.size() != 1) continue;
    for (const auto& [other, table] : assigned) {
      // Two copies would be repaired apart, and so lose the self-join.
      if (table != tables[matches[0]]) continue;
      throw InputError(fmt::format("{} and {} both name the table {}; spell them alike",
                                   query.relations[other].name, name, excerpt(table)));
    }
    assigned.emplace(relation, tables[matches[0]]);
  }
  return assigned;
}

}  // namespace

bool has_sqlite_header(std::string_view bytes) { return bytes.starts_with(sqlite_header); }

bool is_sqlite_file(const std::string& path) {
  std::error_code ignored;
  if (path == "-" || !std::filesystem::is_regular_file(path, ignored)) return false;
  std::string start(sqlite_header.size(), ' ');
  std::ifstream(path, std::ios::binary).read(start.data(), sqlite_header.size());
  return has_sqlite_header(start);
}

void read_sqlite(const Operand& source, std::optional<Bytes> image, Intake& intake) {
  std::string place = display_name(source.path);
  try {
    SqliteFile file(source.path, std::move(image), intake.budget);
    const std::vector<std::string> tables = file.table_names();
    intake.found.insert(tables.begin(), tables.end());
    for (const auto& [relation, table] : assign_tables(source, tables, intake.query)) {
      place = fmt::format("{}, table {}", display_name(source.path), excerpt(table));
      file.read(table, relation, intake);
      intake.supplied[relation] = true;
    }
  } catch (const InputError& error) {
    throw InputError(place, 0, error.what());
  }
}

}  // namespace certus
