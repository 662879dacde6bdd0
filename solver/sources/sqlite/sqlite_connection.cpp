// In write-ahead mode SQLite shares an index, the -shm file, among all who have a database open.
// Even a reader creates that file and the log, and cannot remove them. So where there is no index,
// which means that nobody is at work, the files are read without locks, and a stamp notices a
// writer that comes meanwhile.

#include "solver/sources/sqlite/sqlite_connection.hpp"

#include <fmt/core.h>
#include <sqlite3.h>

#include <algorithm>
#include <filesystem>
#include <new>

#include "solver/files/input_stream.hpp"
#include "solver/files/limits.hpp"
#include "solver/files/operand.hpp"
#include "solver/files/utf8.hpp"

namespace certus {
namespace {

/// Where the header has the two bytes that announce the journal's mode.
constexpr std::size_t journal_mode_offset = 18;

bool announces_log(std::string_view header) {
  return header.size() > journal_mode_offset + 1 && header[journal_mode_offset + 1] == 2;
}

std::string file_uri(const std::string& absolute_path) {
  std::string uri = "file:";
  for (const char byte : absolute_path) {
    const bool is_special = byte == '%' || byte == '?' || byte == '#';
    uri += is_special ? fmt::format("%{:02x}", static_cast<int>(byte)) : std::string(1, byte);
  }
  return uri;
}

}  // namespace

/// Reading a table from end to end compares nothing, so a stand-in serves until it is called.
struct SqliteConnection::MissingCollation {
  std::string name;
  bool was_called = false;
};

SqliteConnection::SqliteConnection(const std::string& path, std::optional<Bytes> image,
                                   const Budget& budget)
    : place_(display_name(path)),
      budget_(budget),
      image_(std::move(image)),
      handle_(nullptr, sqlite3_close) {
  if (image_) {
    open_image();
  } else {
    open_file(path);
  }
  step(prepare("BEGIN"));
}

SqliteConnection::~SqliteConnection() = default;

void SqliteConnection::open(const std::string& uri) {
  sqlite3* handle = nullptr;
  const int status = sqlite3_open_v2(
      uri.c_str(), &handle, SQLITE_OPEN_READONLY | SQLITE_OPEN_NOMUTEX | SQLITE_OPEN_URI, nullptr);
  handle_.reset(handle);
  require(status);
  configure();
}

void SqliteConnection::open_file(const std::string& path) {
  namespace fs = std::filesystem;
  std::error_code error;
  const std::string file = real_path(path).value_or(path);
  const std::string log = file + "-wal";
  const bool has_log = fs::exists(log, error);
  if ((has_log && fs::exists(file + "-shm", error)) || fs::exists(file + "-journal", error) ||
      !announces_log(InputStream(file, budget_).peek(journal_mode_offset + 2))) {
    return open(file_uri(file));
  }
  stamps_.emplace_back(file);
  if (!has_log) return open(file_uri(file) + "?immutable=1");
  stamps_.emplace_back(log);
  open(file_uri(file) + "?vfs=unix-none");
  // This keeps the log's index in memory.
  step(prepare("PRAGMA locking_mode = EXCLUSIVE"));
}

void SqliteConnection::open_image() {
  open(":memory:");
  // A database in memory cannot be in write-ahead mode.
  lacks_its_log_ = announces_log(image_->view());
  if (lacks_its_log_) std::fill_n(image_->data() + journal_mode_offset, 2, 1);
  const auto size = static_cast<sqlite3_int64>(image_->size());
  require(sqlite3_deserialize(handle_.get(), "main",
                              reinterpret_cast<unsigned char*>(image_->data()), size, size,
                              SQLITE_DESERIALIZE_READONLY));
}

void SqliteConnection::configure() {
  sqlite3* const handle = handle_.get();
  // Distrusting the schema would also bar JSON functions and FTS5 from it. It can call only
  // SQLite's own functions, and the two of them that reach outside are switched off.
  for (const int off :
       {SQLITE_DBCONFIG_ENABLE_LOAD_EXTENSION, SQLITE_DBCONFIG_ENABLE_FTS3_TOKENIZER}) {
    sqlite3_db_config(handle, off, 0, nullptr);
  }
  for (const int on : {SQLITE_DBCONFIG_TRUSTED_SCHEMA, SQLITE_DBCONFIG_DEFENSIVE,
                       SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE}) {
    sqlite3_db_config(handle, on, 1, nullptr);
  }
  sqlite3_limit(handle, SQLITE_LIMIT_LENGTH, max_line_bytes);
  constexpr int lock_wait_milliseconds = 2000;
  sqlite3_busy_timeout(handle, lock_wait_milliseconds);
  constexpr int steps_between_checks = 10'000;
  sqlite3_progress_handler(
      handle, steps_between_checks,
      [](void* budget) { return static_cast<Budget*>(budget)->expired() ? 1 : 0; }, &budget_);
  sqlite3_collation_needed(handle, this, [](void* self, sqlite3* database, int, const char* name) {
    auto& missing = static_cast<SqliteConnection*>(self)->missing_collations_;
    missing.push_back(std::make_unique<MissingCollation>(MissingCollation{name}));
    sqlite3_create_collation(database, name, SQLITE_UTF8, missing.back().get(),
                             [](void* collation, int, const void*, int, const void*) {
                               static_cast<MissingCollation*>(collation)->was_called = true;
                               return 0;
                             });
  });
}

void SqliteConnection::start_work(std::string place, const Budget& budget) {
  place_ = std::move(place);
  budget_ = budget;
  for (const auto& collation : missing_collations_) collation->was_called = false;
}

SqliteConnection::Statement SqliteConnection::prepare(const std::string& sql) {
  sqlite3_stmt* statement = nullptr;
  require(sqlite3_prepare_v2(handle_.get(), sql.c_str(), -1, &statement, nullptr));
  return {statement, sqlite3_finalize};
}

bool SqliteConnection::step(const Statement& statement) {
  const int status = sqlite3_step(statement.get());
  for (const auto& collation : missing_collations_) {
    if (!collation->was_called) continue;
    throw InputError(place_, 0,
                     fmt::format("this compares texts by the collation '{}', which only the "
                                 "database's own application has; read the tables behind it",
                                 printable(collation->name)));
  }
  if (status == SQLITE_ROW) return true;
  require(status);
  return false;
}

void SqliteConnection::require(int status) const {
  for (const FileStamp& stamp : stamps_) stamp.require_unchanged();
  if (status == SQLITE_OK || status == SQLITE_DONE) return;
  if (status == SQLITE_NOMEM) {
    throw LimitReached("SQLite ran out of memory, or a damaged file claims a huge record");
  }
  budget_.check();
  throw InputError(place_, 0, "SQLite: " + printable(sqlite3_errmsg(handle_.get())));
}

}  // namespace certus
