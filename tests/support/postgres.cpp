#include "tests/support/postgres.hpp"

#include <fcntl.h>
#include <grp.h>
#include <libpq-fe.h>
#include <pwd.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <filesystem>
#include <iostream>
#include <thread>

#include "tests/support/workspace.hpp"

namespace certus::test {
namespace {

/// Debian keeps the server's programs off the PATH. Empty if there are none.
std::filesystem::path server_programs() {
  std::filesystem::path newest;
  std::error_code ignored;
  for (const auto& version : std::filesystem::directory_iterator("/usr/lib/postgresql", ignored)) {
    if (exists(version.path() / "bin/initdb")) newest = std::max(newest, version.path() / "bin");
  }
  if (!newest.empty()) return newest;
  const auto initdb = find_program("initdb");
  return initdb ? std::filesystem::canonical(*initdb).parent_path() : newest;
}

class Cluster {
 public:
  Cluster() {
    // Not under TMPDIR: the path of a socket must be short, and within the server's reach.
    if (mkdtemp(folder_.data()) == nullptr) throw std::runtime_error("no folder for PostgreSQL");
    try {
      start();
    } catch (...) {
      stop();
      throw;
    }
  }
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;
  ~Cluster() { stop(); }

  [[nodiscard]] std::string uri(const std::string& database) const {
    return "postgresql:///" + database + "?host=" + folder_ + "&port=5432&user=certus";
  }

 private:
  void start() {
    // The server will not run as root.
    if (geteuid() == 0) {
      const passwd* nobody = getpwnam("nobody");
      if (nobody == nullptr || chown(folder_.c_str(), nobody->pw_uid, nobody->pw_gid) != 0) {
        fail("found no user to run as");
      }
      user_ = {nobody->pw_uid, nobody->pw_gid};
    }
    int status = 0;
    waitpid(
        spawn({Postgres::program("initdb"), "--pgdata=data", "--username=certus", "--auth=trust",
               "--no-sync", "--locale=C", "--encoding=UTF8", "--wal-segsize=1"}),
        &status, 0);
    if (status != 0) fail("could not make a cluster");
    server_ = spawn({Postgres::program("postgres"), "-D", "data", "-k", folder_, "-p", "5432", "-F",
                     "--listen_addresses=", "--timezone=UTC", "--jit=off", "--autovacuum=off",
                     "--synchronous_commit=off", "--log_min_messages=fatal",
                     "--log_min_error_statement=panic", "--client_min_messages=error",
                     "--dynamic_shared_memory_type=mmap"});
    while (PQping(uri("postgres").c_str()) != PQPING_OK) {
      if (waitpid(server_, &status, WNOHANG) != 0) {
        server_ = 0;
        fail("did not start");
      }
      std::this_thread::sleep_for(std::chrono::milliseconds(20));
    }
  }

  void stop() noexcept {
    if (server_ > 0 && kill(server_, SIGQUIT) == 0) waitpid(server_, nullptr, 0);
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

  [[noreturn]] void fail(const std::string& what) const {
    const std::string log = folder_ + "/log";
    throw std::runtime_error("PostgreSQL " + what + '\n' +
                             (std::filesystem::exists(log) ? read_file(log) : ""));
  }

  [[nodiscard]] pid_t spawn(std::vector<std::string> command) const {
    std::vector<char*> words;
    words.reserve(command.size() + 1);
    for (std::string& word : command) words.push_back(word.data());
    words.push_back(nullptr);
    const pid_t child = fork();
    if (child < 0) fail("could not be started");
    if (child > 0) return child;
    if (user_ &&
        (setgroups(0, nullptr) != 0 || setgid(user_->second) != 0 || setuid(user_->first) != 0)) {
      _exit(1);
    }
    prctl(PR_SET_PDEATHSIG, SIGQUIT);
    if (chdir(folder_.c_str()) != 0) _exit(1);
    const int log = open("log", O_WRONLY | O_CREAT | O_APPEND, 0600);
    dup2(log, STDOUT_FILENO);
    dup2(log, STDERR_FILENO);
    execv(words.front(), words.data());
    _exit(1);
  }

  std::string folder_ = "/tmp/certus-postgres-XXXXXX";
  std::optional<std::pair<uid_t, gid_t>> user_;
  pid_t server_ = 0;
};

}  // namespace

std::unique_ptr<Postgres> Postgres::connect() {
  if (server_programs().empty()) {
    std::cout << "SKIPPED: no PostgreSQL server is installed\n";
    return nullptr;
  }
  static const Cluster cluster;
  static int databases = 0;
  const std::string name = "test" + std::to_string(++databases);
  Postgres(cluster.uri("postgres")).run("CREATE DATABASE " + name);
  return std::make_unique<Postgres>(Postgres(cluster.uri(name)));
}

Postgres::Postgres(std::string uri)
    : uri_(std::move(uri)), connection_(PQconnectdb(uri_.c_str()), PQfinish) {
  if (PQstatus(connection()) != CONNECTION_OK) throw PostgresError(PQerrorMessage(connection()));
}

std::vector<Postgres::Row> Postgres::run(const std::string& sql) {
  const std::unique_ptr<PGresult, void (*)(PGresult*)> result(PQexec(connection(), sql.c_str()),
                                                              PQclear);
  const ExecStatusType status = PQresultStatus(result.get());
  if (status != PGRES_TUPLES_OK && status != PGRES_COMMAND_OK) {
    throw PostgresError(PQerrorMessage(connection()));
  }
  return rows_of(result.get());
}

std::vector<Postgres::Row> Postgres::rows_of(const PGresult* result) {
  std::vector<Row> rows(PQntuples(result), Row(PQnfields(result)));
  for (int row = 0; row < PQntuples(result); ++row) {
    for (int column = 0; column < PQnfields(result); ++column) {
      if (PQgetisnull(result, row, column) != 0) continue;
      rows[row][column] = PQgetvalue(result, row, column);
    }
  }
  return rows;
}

std::string Postgres::program(const std::string& name) { return server_programs() / name; }

}  // namespace certus::test
