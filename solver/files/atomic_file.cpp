#include "solver/files/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include <atomic>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <vector>

#include "certus/error.hpp"
#include "solver/files/compression.hpp"
#include "solver/files/descriptor.hpp"
#include "solver/files/operand.hpp"

namespace certus {
namespace {

/// Replacing a symbolic link would leave the file that it names as it was.
std::filesystem::path follow_links(std::filesystem::path path) {
  constexpr int longest_chain = 40;
  for (int i = 0; i < longest_chain; ++i) {
    std::error_code not_a_link;
    const auto target = std::filesystem::read_symlink(path, not_a_link);
    if (not_a_link) break;
    path = path.parent_path() / target;
  }
  return path;
}

}  // namespace

struct AtomicFile::State : std::streambuf {
  explicit State(std::string name) : path(std::move(name)) {
    setp(buffer.data(), buffer.data() + buffer.size());
    out.exceptions(std::ios::badbit);
  }
  ~State() override {
    // It flushes into this buffer, so it must go first.
    compressor.reset();
    if (!temporary.empty()) ::unlink(temporary.c_str());
  }

  void require(bool success) const {
    if (success) return;
    throw InputError(path == "-" ? "standard output" : path, 0,
                     "cannot write: " + std::generic_category().message(errno));
  }

  void open() {
    struct stat old {};
    const bool exists = ::stat(path.c_str(), &old) == 0;
    if (path == "-" || path == "/dev/stdout") {
      std::fflush(stdout);
      file = FileDescriptor(::fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0));
    } else if (path.empty() || (exists && !S_ISREG(old.st_mode)) || path.starts_with("/dev/fd/") ||
               path == "/dev/stderr") {
      file = FileDescriptor(::open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
    } else {
      require(exists ? ::access(path.c_str(), W_OK) == 0 : errno == ENOENT);
      target = follow_links(path);
      open_temporary();
      if (exists && file.is_open()) ::fchmod(file.number(), old.st_mode & 0777);
    }
    require(file.is_open());
    compressor = Compressor::for_path(path, *this);
    if (compressor) out.rdbuf(&compressor->buffer());
  }

  void open_temporary() {
#ifdef O_TMPFILE
    // A file without a name leaves nothing behind, even when the process is killed.
    const auto folder = target.parent_path() / ".";
    file = FileDescriptor(::open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666));
    if (file.is_open() && ::access(descriptor_path().c_str(), F_OK) == 0) return;
#endif
    claim_temporary_name([&](const char* name) {
      file = FileDescriptor(::open(name, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666));
      return file.is_open();
    });
  }

  [[nodiscard]] std::string descriptor_path() const {
    return fmt::format("/proc/self/fd/{}", file.number());
  }

  template <class Create>
  void claim_temporary_name(const Create& create) {
    static std::atomic<unsigned> serial{0};
    while (temporary.empty()) {
      const auto name = target.parent_path() / fmt::format(".certus-{}-{}", ::getpid(), serial++);
      if (create(name.c_str())) temporary = name;
      require(!temporary.empty() || errno == EEXIST);
    }
  }

  void commit() {
    if (compressor) compressor->finish();
    sync();
    errno = EIO;
    require(!out.bad());
    if (target.empty()) return;
    require(::fsync(file.number()) == 0 || errno == EINVAL);
    claim_temporary_name([&](const char* name) {
      return ::linkat(AT_FDCWD, descriptor_path().c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
    });
    require(::rename(temporary.c_str(), target.c_str()) == 0);
    temporary.clear();
    target.clear();
  }

  int sync() override {
    // A failure is final, because a compressor may swallow it and try again.
    for (const char* next = pbase(); next != pptr() && write_error == 0;) {
      const ssize_t written = ::write(file.number(), next, pptr() - next);
      if (written < 0 && errno != EINTR) write_error = errno;
      next += std::max<ssize_t>(written, 0);
    }
    errno = write_error;
    require(write_error == 0);
    start_writeback(pptr() - pbase());
    setp(pbase(), epptr());
    return 0;
  }

  /// Lets the disk work while the rest is being made, so that `commit` has little to wait for.
  void start_writeback([[maybe_unused]] std::size_t new_bytes) {
#ifdef SYNC_FILE_RANGE_WRITE
    constexpr std::size_t step = std::size_t{2} << 20;
    written_bytes += new_bytes;
    if (target.empty() || written_bytes < started_bytes + step) return;
    ::sync_file_range(file.number(), static_cast<off_t>(started_bytes), step,
                      SYNC_FILE_RANGE_WRITE);
    started_bytes += step;
#endif
  }

  int_type overflow(int_type byte) override {
    sync();
    return byte == traits_type::eof() ? 0 : sputc(traits_type::to_char_type(byte));
  }

  std::string path;
  /// Empty when the bytes go straight to their destination.
  std::filesystem::path target;
  std::filesystem::path temporary;
  FileDescriptor file;
  int write_error = 0;
  std::size_t written_bytes = 0;
  std::size_t started_bytes = 0;
  std::unique_ptr<Compressor> compressor;
  std::vector<char> buffer = std::vector<char>(std::size_t{1} << 16);
  std::ostream out{this};
};

AtomicFile::AtomicFile(const std::string& path) : state_(std::make_unique<State>(path)) {
  state_->open();
}

AtomicFile::~AtomicFile() = default;

std::ostream& AtomicFile::stream() { return state_->out; }

void AtomicFile::commit() { state_->commit(); }

void refuse_to_overwrite(const std::string& output, std::span<const std::string> sources) {
  struct stat written {};
  if (output == "-" || ::stat(output.c_str(), &written) != 0 || !S_ISREG(written.st_mode)) return;
  for (const std::string& source : sources) {
    const std::string path = parse_operand(source).path;
    struct stat input {};
    const int status = path == "-" ? ::fstat(STDIN_FILENO, &input) : ::stat(path.c_str(), &input);
    if (status == 0 && input.st_dev == written.st_dev && input.st_ino == written.st_ino) {
      throw InputError(output, 0, "this is also an input, and an input is never overwritten");
    }
  }
}

}  // namespace certus
