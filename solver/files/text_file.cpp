#include "solver/files/text_file.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>

#include <cerrno>
#include <system_error>

#include "solver/base/parallel.hpp"
#include "solver/files/charset.hpp"
#include "solver/files/compression.hpp"
#include "solver/files/descriptor.hpp"
#include "solver/files/limits.hpp"
#include "solver/files/operand.hpp"
#include "solver/files/utf8.hpp"

namespace certus {
namespace {

constexpr std::size_t read_step = std::size_t{2} << 20;

[[noreturn]] void fail_to_read(const std::string& name) {
  throw InputError(name, 0, "cannot read: " + std::generic_category().message(errno));
}

Bytes read_regular_file(int file, std::size_t size, const std::string& name, const Budget& budget) {
  budget.check_memory(size, name);
  Bytes bytes;
  bytes.resize(size);
  parallel_for((size + read_step - 1) / read_step, [&](std::size_t piece) {
    budget.check();
    const std::size_t end = std::min(size, (piece + 1) * read_step);
    for (std::size_t done = piece * read_step; done < end;) {
      const ssize_t count =
          ::pread(file, bytes.data() + done, end - done, static_cast<off_t>(done));
      if (count == 0) throw InputError(name, 0, "the file shrank while it was read");
      if (count < 0 && errno != EINTR) fail_to_read(name);
      done += std::max<ssize_t>(count, 0);
    }
  });
  return bytes;
}

/// Waits in short steps, so that a time limit or an interrupt also ends the wait for a writer.
void await_input(int file, const Budget& budget) {
  constexpr int step_milliseconds = 100;
  pollfd request{.fd = file, .events = POLLIN};
  do {
    budget.check();
  } while (::poll(&request, 1, step_milliseconds) == 0);
}

Bytes read_stream(int file, const std::string& name, const Budget& budget) {
  constexpr std::size_t step = std::size_t{1} << 16;
  Bytes bytes;
  std::size_t line_start = 0;
  while (true) {
    await_input(file, budget);
    const std::size_t size = bytes.size();
    budget.check_memory(2 * size, name);
    bytes.resize(size + step);
    const ssize_t count = ::read(file, bytes.data() + size, step);
    if (count < 0 && errno != EINTR && errno != EAGAIN) fail_to_read(name);
    bytes.resize(size + std::max<ssize_t>(count, 0));
    if (count == 0) return bytes;
    const std::string_view fresh = bytes.view().substr(size);
    if (std::min(fresh.find('\n'), fresh.find('\r')) < fresh.size()) line_start = size;
    if (size - line_start > max_line_bytes + step) {
      throw InputError(name, line_number(bytes.view(), size), long_line_cause());
    }
  }
}

}  // namespace

Bytes read_bytes(const std::string& path, const Budget& budget) {
  const std::string name = display_name(path);
  const FileDescriptor file(path == "-" ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                        : ::open(path.c_str(), O_RDONLY | O_CLOEXEC));
  struct stat status {};
  if (!file.is_open() || ::fstat(file.number(), &status) != 0) fail_to_read(name);
  if (S_ISDIR(status.st_mode)) throw InputError(name, 0, "this is a folder; name the files in it");
  const bool sized =
      S_ISREG(status.st_mode) && status.st_size > 0 && ::lseek(file.number(), 0, SEEK_CUR) == 0;
  return decompress(sized ? read_regular_file(file.number(), status.st_size, name, budget)
                          : read_stream(file.number(), name, budget),
                    name, budget);
}

std::string read_text_file(const std::string& path) {
  return std::string(decode_text(read_bytes(path), display_name(path)).bytes.view());
}

}  // namespace certus
