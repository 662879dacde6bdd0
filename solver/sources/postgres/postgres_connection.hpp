#pragma once

#include <memory>
#include <string>
#include <vector>

#include "solver/base/budget.hpp"

struct pg_conn;
struct pg_result;

namespace certus {

/// A read-only transaction on one snapshot of a PostgreSQL database. Every wait ends with the
/// budget, and then cancels the server's work. Members throw `LimitReached`, or an `InputError`
/// that holds no password.
class PostgresConnection {
 public:
  /// NULL is the empty text.
  using Rows = std::vector<std::vector<std::string>>;

  PostgresConnection(const std::string& url, const Budget& budget);

  /// The following work has this budget, and its faults name this place.
  void start_work(std::string place, const Budget& budget);
  /// The rows of the last statement.
  Rows query(const std::string& sql);

  void start_copy(const std::string& select);
  /// Appends at least one row, or returns false once the server has confirmed that it sent all.
  bool read_copy(std::string& text);
  /// Gives up a copy that has not ended. The snapshot stays usable.
  void abandon_copy() noexcept;

 private:
  using Result = std::unique_ptr<pg_result, void (*)(pg_result*)>;

  void connect(const std::string& url);
  void send(const std::string& sql);
  /// Null after the last result of what was sent.
  Result next_result();
  /// Takes all results, and returns the last. Throws if any is an error.
  Result finish();
  void await_input();
  void cancel() noexcept;
  void recover();
  [[noreturn]] void fail(const pg_result* result = nullptr) const;

  std::string place_;
  Budget budget_;
  std::unique_ptr<pg_conn, void (*)(pg_conn*)> handle_;
  bool is_copy_abandoned_ = false;
};

}  // namespace certus
