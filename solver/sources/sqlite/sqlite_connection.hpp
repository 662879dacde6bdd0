#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/files/bytes.hpp"
#include "solver/files/file_stamp.hpp"

struct sqlite3;
struct sqlite3_stmt;

namespace certus {

/// One snapshot of a SQLite database. Nothing is written, in the file or beside it.
/// Members throw `InputError` or `LimitReached`.
class SqliteConnection {
 public:
  using Statement = std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>;

  /// `image` holds the database if it came compressed or through a pipe.
  SqliteConnection(const std::string& path, std::optional<Bytes> image, const Budget& budget);
  SqliteConnection(const SqliteConnection&) = delete;
  SqliteConnection& operator=(const SqliteConnection&) = delete;
  ~SqliteConnection();

  /// The following work has this budget, and its faults name this place.
  void start_work(std::string place, const Budget& budget);
  Statement prepare(const std::string& sql);
  /// Whether there is another row.
  bool step(const Statement& statement);

  /// Whether it is the image of a database whose latest commits may be in a file beside it.
  [[nodiscard]] bool lacks_its_log() const { return lacks_its_log_; }

 private:
  /// Stands in for a collation that only the database's application has.
  struct MissingCollation;

  void open(const std::string& uri);
  void open_file(const std::string& path);
  void open_image();
  void configure();
  void require(int status) const;

  std::string place_;
  Budget budget_;
  std::optional<Bytes> image_;
  bool lacks_its_log_ = false;
  /// Of the files that are read without a lock.
  std::vector<FileStamp> stamps_;
  std::vector<std::unique_ptr<MissingCollation>> missing_collations_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
};

}  // namespace certus
