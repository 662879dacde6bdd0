#pragma once

#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

struct pg_conn;
struct pg_result;

namespace certus::test {

/// The server refused a statement.
class PostgresError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A connection to a new, empty database with the C collation, UTF-8 and UTC.
///
/// The first use starts a throwaway cluster that listens only on a socket in a private folder. It
/// is stopped and removed when the tests end, and stops by itself if they are killed.
class Postgres {
 public:
  using Row = std::vector<std::optional<std::string>>;

  /// Null if no server is installed; the running test is then marked as skipped.
  static std::unique_ptr<Postgres> connect();

  /// Runs statements, and returns the rows of the last. Throws `PostgresError`.
  std::vector<Row> run(const std::string& sql);
  static std::vector<Row> rows_of(const pg_result* result);

  /// postgresql://..., for the program and for libpq.
  [[nodiscard]] const std::string& uri() const { return uri_; }
  [[nodiscard]] pg_conn* connection() const { return connection_.get(); }
  /// The path of a program that comes with the server, such as "pg_dump".
  static std::string program(const std::string& name);

 private:
  explicit Postgres(std::string uri);

  std::string uri_;
  std::unique_ptr<pg_conn, void (*)(pg_conn*)> connection_;
};

}  // namespace certus::test
