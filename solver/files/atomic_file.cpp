#include "solver/files/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include <atomic>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <thread>
#include <vector>

#include "certus/error.hpp"
#include "solver/files/codec.hpp"
#include "solver/files/descriptor.hpp"

namespace certus {

struct AtomicFile::State : std::streambuf {
  State(std::string name, Budget limits) : path(std::move(name)), budget(std::move(limits)) {
    setp(buffer.data(), buffer.data() + buffer.size());
    out.exceptions(std::ios::badbit);
  }
  ~State() override {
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
    if (const auto number = named_descriptor(path)) {
      // Opening it anew would start a second position in the file behind it.
      std::fflush(stdout);
      file = FileDescriptor(::fcntl(*number, F_DUPFD_CLOEXEC, 0));
    } else if (path.empty() || (exists && !S_ISREG(old.st_mode))) {
      open_directly(S_ISFIFO(old.st_mode));
    } else {
      require(exists ? ::access(path.c_str(), W_OK) == 0 : errno == ENOENT);
      // Replacing a symbolic link would leave the file that it names as it was.
      target = follow_links(path);
      open_temporary();
      if (exists && file.is_open()) ::fchmod(file.number(), old.st_mode & 0777);
    }
    require(file.is_open());
    if (const auto compression = compression_of_name(path)) encoder = Codec::encoder(*compression);
  }

  void open_directly(bool is_fifo) {
    using namespace std::chrono_literals;
    while (true) {
      file = FileDescriptor(::open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC | O_NONBLOCK));
      if (file.is_open() || !is_fifo || errno != ENXIO) return;
      if (budget.expired()) give_up_on_reader();
      std::this_thread::sleep_for(10ms);
    }
  }

  [[noreturn]] void give_up_on_reader() const {
    throw LimitReached(fmt::format("{} while nothing read from {}", Budget::expiry_reason(), path));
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
    drain(true);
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
    drain(false);
    return 0;
  }

  void drain(bool finish) {
    std::string_view pending(pbase(), pptr());
    setp(pbase(), epptr());
    if (!encoder) return write(pending);
    std::vector<char> packed(buffer.size());
    for (auto state = Codec::State::running;
         finish ? state != Codec::State::ended : !pending.empty();) {
      std::span<char> room = packed;
      state = encoder->run(pending, room, finish);
      errno = EIO;
      require(state == Codec::State::running || state == Codec::State::ended);
      write({packed.data(), room.data()});
    }
  }

  void write(std::string_view bytes) {
    // What was found within the budget is still written after it, to a reader that keeps up.
    constexpr double patience_seconds = 1;
    auto last_progress = Clock::now();
    for (std::string_view rest = bytes; !rest.empty();) {
      const ssize_t written = ::write(file.number(), rest.data(), rest.size());
      if (written > 0) {
        rest.remove_prefix(written);
        last_progress = Clock::now();
        continue;
      }
      require(errno == EINTR || errno == EAGAIN);
      if (budget.expired() && seconds_since(last_progress) > patience_seconds) give_up_on_reader();
      await_descriptor(file.number(), POLLOUT);
    }
    start_writeback(bytes.size());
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
  Budget budget;
  /// Empty when the bytes go straight to their destination.
  std::filesystem::path target;
  std::filesystem::path temporary;
  FileDescriptor file;
  std::size_t written_bytes = 0;
  std::size_t started_bytes = 0;
  std::unique_ptr<Codec> encoder;
  std::vector<char> buffer = std::vector<char>(std::size_t{1} << 16);
  std::ostream out{this};
};

AtomicFile::AtomicFile(const std::string& path, const Budget& budget)
    : state_(std::make_unique<State>(path, budget)) {
  state_->open();
}

AtomicFile::~AtomicFile() = default;

std::ostream& AtomicFile::stream() { return state_->out; }

void AtomicFile::commit() { state_->commit(); }

}  // namespace certus
