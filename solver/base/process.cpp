#include "solver/base/process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <sstream>

#include "solver/base/budget.hpp"

namespace certus {
namespace {

[[noreturn]] void fail_to_start() {
  throw LimitReached(std::string("cannot start a process: ") + std::strerror(errno));
}

/// Owns a descriptor.
class Stream {
 public:
  explicit Stream(int fd) : fd_(fd) {
    if (fd_ < 0) fail_to_start();
  }
  ~Stream() { close(fd_); }
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;

  [[nodiscard]] int fd() const { return fd_; }

 private:
  int fd_;
};

/// A standard stream of the child. Unlike a pipe, it never blocks either side.
class MemoryFile : public Stream {
 public:
  explicit MemoryFile(std::string_view bytes = {}) : Stream(memfd_create("stream", MFD_CLOEXEC)) {
    for (std::size_t done = 0; done < bytes.size();) {
      const auto written = pwrite(fd(), bytes.data() + done, bytes.size() - done, off_t(done));
      if (written <= 0) fail_to_start();
      done += written;
    }
  }

  [[nodiscard]] std::size_t size() const { return lseek(fd(), 0, SEEK_CUR); }

  [[nodiscard]] std::string bytes() const {
    std::string all;
    std::array<char, 1 << 16> chunk{};
    for (ssize_t got = 0; (got = pread(fd(), chunk.data(), chunk.size(), off_t(all.size()))) > 0;) {
      all.append(chunk.data(), got);
    }
    return all;
  }
};

/// A running program in a process group of its own.
class Child {
 public:
  /// `streams` become its standard input, output and error.
  Child(std::vector<std::string> words, std::array<int, 3> streams, const ProcessOptions& options) {
    const auto program = find_program(words.at(0));
    if (!program) throw InputError("cannot run '" + words[0] + "': no such executable program");
    std::vector<char*> argv;
    argv.reserve(words.size() + 1);
    for (std::string& word : words) argv.push_back(word.data());
    argv.push_back(nullptr);

    id_ = fork();
    if (id_ < 0) fail_to_start();
    setpgid(id_, id_);
    if (id_ > 0) return;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
      dup2(streams[stream], stream);
    if (options.memory_bytes) {
      const rlimit limit{*options.memory_bytes, *options.memory_bytes};
      setrlimit(RLIMIT_AS, &limit);
    }
    if (options.directory.empty() || chdir(options.directory.c_str()) == 0) {
      execv(program->c_str(), argv.data());
    }
    _exit(127);
  }
  ~Child() {
    if (id_ > 0) end();
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  /// Waits for the exit, or until `overruns` says so, and then ends the whole group.
  template <class Overruns>
  ProcessResult finish(const Overruns& overruns) {
    // Without pidfd (old kernels) the poll is a plain sleep.
    pollfd exited{.fd = static_cast<int>(syscall(SYS_pidfd_open, id_, 0)), .events = POLLIN};
    siginfo_t info{};
    // It is not reaped yet, so that the group's id stays reserved.
    while (waitid(P_PID, id_, &info, WEXITED | WNOHANG | WNOWAIT) == 0 && info.si_pid == 0 &&
           !overruns()) {
      poll(&exited, 1, exited.fd < 0 ? 1 : 10);
    }
    if (exited.fd >= 0) close(exited.fd);
    ProcessResult result = end();
    result.timed_out = info.si_pid == 0;
    return result;
  }

 private:
  ProcessResult end() {
    ProcessResult result;
    result.seconds = seconds_since(start_);
    kill(-id_, SIGKILL);
    int status = 0;
    rusage usage{};
    while (wait4(id_, &status, 0, &usage) < 0 && errno == EINTR) {
    }
    id_ = 0;
    result.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    result.peak_memory_bytes = static_cast<std::size_t>(usage.ru_maxrss) * 1024;
    return result;
  }

  Clock::time_point start_ = Clock::now();
  pid_t id_ = 0;
};

}  // namespace

std::optional<std::string> find_program(const std::string& name) {
  const auto runnable = [](const std::filesystem::path& path) -> std::optional<std::string> {
    std::error_code ignored;
    if (access(path.c_str(), X_OK) != 0 || !is_regular_file(path, ignored)) return std::nullopt;
    return absolute(path).string();
  };
  if (name.find('/') != std::string::npos) return runnable(name);
  const char* search_path = std::getenv("PATH");
  std::istringstream folders(search_path != nullptr ? search_path : "/usr/bin:/bin");
  for (std::string folder; std::getline(folders, folder, ':');) {
    if (auto found = runnable(std::filesystem::path(folder) / name)) return found;
  }
  return std::nullopt;
}

ProcessResult run_process(const std::vector<std::string>& command, const ProcessOptions& options) {
  constexpr std::size_t most_output_bytes = std::size_t{1} << 30;
  const MemoryFile in(options.input);
  const MemoryFile out;
  const MemoryFile err;
  const Budget budget =
      options.timeout_seconds ? Budget{}.within(*options.timeout_seconds) : Budget{};
  ProcessResult result = Child(command, {in.fd(), out.fd(), err.fd()}, options).finish([&] {
    return budget.expired() || out.size() + err.size() >= most_output_bytes;
  });
  result.out = out.bytes();
  result.err = err.bytes();
  return result;
}

struct PipedProcess::State {
  std::optional<Stream> out;
  MemoryFile err;
  std::optional<Child> child;
};

PipedProcess::PipedProcess(const std::vector<std::string>& command, const Input& input)
    : state_(std::make_unique<State>()) {
  const int opened = input.path.empty() ? fcntl(MemoryFile(input.bytes).fd(), F_DUPFD_CLOEXEC, 0)
                                        : open(input.path.c_str(), O_RDONLY | O_CLOEXEC);
  if (opened < 0)
    throw InputError(input.path, 0, std::string("cannot read: ") + std::strerror(errno));
  const Stream in(opened);
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) fail_to_start();
  state_->out.emplace(ends[0]);
  const Stream writing_end(ends[1]);
  state_->child.emplace(command, std::array{in.fd(), writing_end.fd(), state_->err.fd()},
                        ProcessOptions{});
}

PipedProcess::~PipedProcess() = default;

bool PipedProcess::read(std::string& out, const Budget& budget) {
  std::array<char, 1 << 16> chunk;
  while (true) {
    budget.check();
    pollfd request{.fd = state_->out->fd(), .events = POLLIN};
    if (poll(&request, 1, 50) <= 0) continue;
    const ssize_t count = ::read(request.fd, chunk.data(), chunk.size());
    if (count < 0 && errno == EINTR) continue;
    if (count < 0)
      throw LimitReached(std::string("cannot read from a process: ") + std::strerror(errno));
    out.append(chunk.data(), count);
    return count > 0;
  }
}

ProcessResult PipedProcess::finish(const Budget& budget) {
  ProcessResult result = state_->child->finish([&] { return budget.expired(); });
  budget.check();
  result.err = state_->err.bytes();
  return result;
}

}  // namespace certus
