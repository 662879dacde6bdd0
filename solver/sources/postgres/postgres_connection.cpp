// Only libpq's asynchronous calls are used, because its blocking ones go on waiting after a signal.
// Each COPY runs under a savepoint: cancelling it would otherwise end the transaction, and with it
// the snapshot.

#include "solver/sources/postgres/postgres_connection.hpp"

#include <fmt/core.h>
#include <libpq-fe.h>

#include <array>
#include <cstdlib>
#include <new>
#include <utility>

#include "solver/files/descriptor.hpp"
#include "solver/files/operand.hpp"
#include "solver/files/utf8.hpp"

namespace certus {
namespace {

// The first settings fix the spelling of values, and the others the order of rows. The time zone is
// left alone, because the rows of a view may depend on it.
constexpr const char* transaction_start = R"(
    BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;
    SET LOCAL DateStyle = ISO;
    SET LOCAL IntervalStyle = postgres;
    SET LOCAL extra_float_digits = 3;
    SET LOCAL bytea_output = hex;
    SET LOCAL synchronize_seqscans = off;
    SET LOCAL max_parallel_workers_per_gather = 0;
    SET LOCAL enable_indexonlyscan = off)";

using ConnectionOptions = std::unique_ptr<PQconninfoOption, void (*)(PQconninfoOption*)>;

/// libpq breaks its messages into indented lines.
std::string on_one_line(std::string_view message) {
  std::string line;
  for (const char byte : message) {
    const bool is_space = byte == '\n' || byte == '\t' || byte == ' ';
    if (!is_space || !line.ends_with(' ')) line += is_space ? ' ' : byte;
  }
  return printable(trimmed(line));
}

/// libpq's complaint about a URL quotes it, so it is shown only if there is no password.
void require_valid_url(const std::string& url, const std::string& place) {
  const std::string escapes = "in a password, write % as %25, @ as %40, / as %2F and & as %26";
  if (has_unescaped_password(url)) throw InputError(place, 0, "this URL is ambiguous; " + escapes);
  char* complaint = nullptr;
  if (ConnectionOptions(PQconninfoParse(url.c_str(), &complaint), PQconninfoFree)) return;
  if (complaint == nullptr) throw std::bad_alloc();
  const std::unique_ptr<char, void (*)(void*)> owner(complaint, PQfreemem);
  throw InputError(place, 0,
                   "this URL is malformed; " + (url == place ? on_one_line(complaint) : escapes));
}

/// From the URL or the environment; 0 for none. libpq applies it only to its blocking calls.
int connect_timeout_seconds(PGconn* connection) {
  const ConnectionOptions options(PQconninfo(connection), PQconninfoFree);
  for (auto* option = options.get(); option != nullptr && option->keyword != nullptr; ++option) {
    if (option->val != nullptr && option->keyword == std::string_view("connect_timeout")) {
      return std::atoi(option->val);
    }
  }
  return 0;
}

}  // namespace

PostgresConnection::PostgresConnection(const std::string& url, const Budget& budget)
    : place_(display_name(url)), budget_(budget), handle_(nullptr, PQfinish) {
  require_valid_url(url, place_);
  connect(url);
  query(transaction_start);
}

void PostgresConnection::connect(const std::string& url) {
  // The URL is expanded in place, so it overrides only what stands before it.
  constexpr std::array<const char*, 4> keywords{"fallback_application_name", "dbname",
                                                "client_encoding", nullptr};
  const std::array<const char*, 4> values{"certus", url.c_str(), "UTF8", nullptr};
  handle_.reset(PQconnectStartParams(keywords.data(), values.data(), 1));
  if (!handle_) throw std::bad_alloc();
  PQsetNoticeProcessor(
      handle_.get(), [](void*, const char*) {}, nullptr);
  const int timeout = connect_timeout_seconds(handle_.get());
  const auto start = Clock::now();
  for (auto state = PGRES_POLLING_WRITING; state != PGRES_POLLING_OK;) {
    if (state == PGRES_POLLING_FAILED || PQstatus(handle_.get()) == CONNECTION_BAD) {
      const bool lacks_password = PQconnectionNeedsPassword(handle_.get()) != 0;
      throw InputError(place_, 0,
                       on_one_line(PQerrorMessage(handle_.get())) +
                           (lacks_password ? "; set PGPASSWORD, or add it to ~/.pgpass" : ""));
    }
    budget_.check();
    if (timeout > 0 && seconds_since(start) > timeout) {
      throw InputError(place_, 0, fmt::format("the server did not answer within {} s", timeout));
    }
    // The socket changes with each address that is tried.
    const short events = state == PGRES_POLLING_READING ? POLLIN : POLLOUT;
    if (await_descriptor(PQsocket(handle_.get()), events)) state = PQconnectPoll(handle_.get());
  }
}

void PostgresConnection::start_work(std::string place, const Budget& budget) {
  place_ = std::move(place);
  budget_ = budget;
  if (is_copy_abandoned_) recover();
}

PostgresConnection::Rows PostgresConnection::query(const std::string& sql) {
  send(sql);
  const Result result = finish();
  Rows rows(PQntuples(result.get()));
  for (int row = 0; std::cmp_less(row, rows.size()); ++row) {
    for (int column = 0; column < PQnfields(result.get()); ++column) {
      rows[row].emplace_back(PQgetvalue(result.get(), row, column));
    }
  }
  return rows;
}

void PostgresConnection::start_copy(const std::string& select) {
  query("SAVEPOINT scan");
  send("COPY (" + select + ") TO STDOUT");
  const Result result = next_result();
  if (PQresultStatus(result.get()) != PGRES_COPY_OUT) fail(result.get());
}

bool PostgresConnection::read_copy(std::string& text) {
  while (true) {
    char* row = nullptr;
    const int length = PQgetCopyData(handle_.get(), &row, 1);
    if (length > 0) {
      const std::unique_ptr<char, void (*)(void*)> owner(row, PQfreemem);
      text.append(row, length);
      return true;
    }
    if (length == -1) break;
    if (length < 0) fail();
    await_input();
  }
  // An error also ends the rows, so only the command's result says that they are complete.
  finish();
  query("RELEASE scan");
  return false;
}

void PostgresConnection::abandon_copy() noexcept {
  const PGTransactionStatusType status = PQtransactionStatus(handle_.get());
  if (status == PQTRANS_ACTIVE) cancel();
  is_copy_abandoned_ = status == PQTRANS_ACTIVE || status == PQTRANS_INERROR;
}

void PostgresConnection::recover() {
  while (const Result result = next_result()) {
    if (PQresultStatus(result.get()) != PGRES_COPY_OUT) continue;
    char* row = nullptr;
    for (int length = 0; length != -1; length = PQgetCopyData(handle_.get(), &row, 1)) {
      PQfreemem(std::exchange(row, nullptr));
      if (length < 0) fail();
      if (length == 0) await_input();
    }
  }
  query("ROLLBACK TO scan; RELEASE scan");
  is_copy_abandoned_ = false;
}

void PostgresConnection::send(const std::string& sql) {
  if (PQsendQuery(handle_.get(), sql.c_str()) == 0) fail();
}

PostgresConnection::Result PostgresConnection::next_result() {
  while (PQisBusy(handle_.get()) != 0) await_input();
  return {PQgetResult(handle_.get()), PQclear};
}

PostgresConnection::Result PostgresConnection::finish() {
  Result last(nullptr, PQclear);
  while (Result result = next_result()) {
    const ExecStatusType status = PQresultStatus(result.get());
    if (status != PGRES_COMMAND_OK && status != PGRES_TUPLES_OK) fail(result.get());
    last = std::move(result);
  }
  if (!last) fail();
  return last;
}

void PostgresConnection::await_input() {
  if (budget_.expired()) {
    cancel();
    budget_.check();
  }
  await_descriptor(PQsocket(handle_.get()), POLLIN);
  if (PQconsumeInput(handle_.get()) == 0) fail();
}

void PostgresConnection::cancel() noexcept {
  const std::unique_ptr<PGcancel, void (*)(PGcancel*)> request(PQgetCancel(handle_.get()),
                                                               PQfreeCancel);
  std::array<char, 256> complaint{};
  if (request) PQcancel(request.get(), complaint.data(), complaint.size());
}

void PostgresConnection::fail(const pg_result* result) const {
  const char* const primary = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
  throw InputError(
      place_, 0,
      "PostgreSQL: " + on_one_line(primary != nullptr ? primary : PQerrorMessage(handle_.get())));
}

}  // namespace certus
