#include "solver/sources/tables/table_text.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <exception>
#include <filesystem>
#include <mutex>
#include <system_error>

#include "solver/base/assert.hpp"
#include "solver/files/charset.hpp"
#include "solver/files/descriptor.hpp"
#include "solver/files/input_stream.hpp"
#include "solver/files/operand.hpp"
#include "solver/files/text_file.hpp"
#include "solver/files/utf8.hpp"

namespace certus {
namespace {

std::string stamp_of(const std::string& path) {
  struct stat status {};
  if (::stat(path.c_str(), &status) != 0) return {};
  return fmt::format("{} {} {} {}", status.st_ino, status.st_size, status.st_mtim.tv_sec,
                     status.st_mtim.tv_nsec);
}

void require_stamp(const std::string& path, const std::string& stamp) {
  if (stamp_of(path) != stamp) throw InputError(path, 0, "the file changed while it was read");
}

class MemoryTextReader final : public TextReader {
 public:
  explicit MemoryTextReader(std::string_view text) : text_(text) {}

 private:
  std::size_t copy(std::uint64_t offset, std::span<char> buffer) override {
    return offset < text_.size() ? text_.copy(buffer.data(), buffer.size(), offset) : 0;
  }

  std::string_view text_;
};

class StampedTextReader : public TextReader {
 public:
  StampedTextReader(const std::string& path, const std::string& stamp)
      : path_(path), stamp_(stamp) {}

  void check_unchanged() const override { require_stamp(path_, stamp_); }

 protected:
  const std::string& path_;
  const std::string& stamp_;
};

/// Copying into a buffer that stays in the cache costs no more than mapping the pages would, and
/// keeps the file out of the resident memory.
class FileTextReader final : public StampedTextReader {
 public:
  FileTextReader(const std::string& path, const std::string& stamp)
      : StampedTextReader(path, stamp), file_(::open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (!file_.is_open()) fail();
  }

 private:
  [[noreturn]] void fail() const {
    throw InputError(path_, 0, "cannot read: " + std::generic_category().message(errno));
  }

  std::size_t copy(std::uint64_t offset, std::span<char> buffer) override {
    std::size_t done = 0;
    while (done < buffer.size()) {
      const ssize_t count = ::pread(file_.number(), buffer.data() + done, buffer.size() - done,
                                    static_cast<off_t>(offset + done));
      if (count == 0) break;
      if (count < 0 && errno != EINTR) fail();
      done += std::max<ssize_t>(count, 0);
    }
    return done;
  }

  FileDescriptor file_;
};

/// Keeps what has been decompressed until it is released.
class CompressedTextReader final : public StampedTextReader {
 public:
  CompressedTextReader(const std::string& path, const std::string& stamp, const Budget& budget)
      : StampedTextReader(path, stamp), stream_(path, budget) {}

  void release(std::uint64_t offset) override {
    const std::scoped_lock lock(release_mutex_);
    released_ = offset;
  }

 private:
  std::size_t copy(std::uint64_t offset, std::span<char> buffer) override {
    const std::scoped_lock lock(mutex_);
    drop_released();
    CERTUS_ASSERT(offset >= window_start_);
    const std::size_t first = offset - window_start_;
    if (const std::size_t held = window_.size(); held < first + buffer.size()) {
      if (failure_) std::rethrow_exception(failure_);
      window_.resize(first + buffer.size());
      try {
        window_.resize(held + stream_.read(std::span(window_).subspan(held)));
      } catch (...) {
        window_.resize(held);
        failure_ = std::current_exception();
        throw;
      }
    }
    return first < window_.size() ? window_.copy(buffer.data(), buffer.size(), first) : 0;
  }

  void drop_released() {
    const std::scoped_lock lock(release_mutex_);
    const std::size_t count = std::min<std::size_t>(released_ - window_start_, window_.size());
    if (2 * count < window_.size()) return;
    window_.erase(0, count);
    window_start_ += count;
  }

  std::mutex mutex_;
  InputStream stream_;
  std::exception_ptr failure_;
  std::string window_;
  std::uint64_t window_start_ = 0;
  /// Apart, so that releasing never waits for the decompressor.
  std::mutex release_mutex_;
  std::uint64_t released_ = 0;
};

}  // namespace

bool TextReader::read(std::uint64_t offset, std::size_t size, Bytes& part) {
  part.resize(size);
  part.resize(copy(offset, {part.data(), size}));
  if (part.size() == size) return false;
  // DOS programs end a file with Ctrl-Z.
  if (part.view().ends_with('\x1a')) part.resize(part.size() - 1);
  return true;
}

TableText::TableText(std::string path, std::optional<Bytes> contents, const ReadContext& context)
    : path_(std::move(path)) {
  if (contents) {
    adopt(std::move(*contents), context);
    return;
  }
  stamp_ = stamp_of(path_);
  InputStream stream(path_, context.budget);
  const std::string charset = lower_case(context.options.charset.value_or("utf-8"));
  if (path_ == "-" || !stream.is_regular_file() || (charset != "utf-8" && charset != "utf8")) {
    adopt(stream.read_rest(), context);
    return;
  }
  constexpr std::size_t usual_compression_ratio = 5;
  std::error_code ignored;
  is_compressed_ = stream.is_compressed();
  size_ =
      std::filesystem::file_size(path_, ignored) * (is_compressed_ ? usual_compression_ratio : 1);
}

TableText::Head TableText::head(std::size_t size, const ReadContext& context) {
  Head head;
  head.is_whole = open(context.budget)->read(0, size, head.bytes);
  if (!head.is_whole) {
    std::size_t end = size - 1;
    while (end + 4 > size && is_continuation(head.bytes.view()[end])) --end;
    head.bytes.resize(end);
  }
  if (is_decoded() || is_plain_utf8(head.bytes)) return head;
  decode(context);
  return this->head(size, context);
}

void TableText::adopt(Bytes contents, const ReadContext& context) {
  DecodedText text = decode_text(std::move(contents), display_name(path_), context.options.charset);
  decoded_ = std::move(text.bytes);
  warning_ = std::move(text.warning);
}

void TableText::decode(const ReadContext& context) {
  if (is_decoded()) return;
  adopt(read_bytes(path_, context.budget), context);
  require_stamp(path_, stamp_);
}

Bytes TableText::take_decoded(const ReadContext& context) && {
  decode(context);
  return std::move(*decoded_);
}

std::unique_ptr<TextReader> TableText::open(const Budget& budget) const {
  if (decoded_) return std::make_unique<MemoryTextReader>(decoded_->view());
  if (is_compressed_) return std::make_unique<CompressedTextReader>(path_, stamp_, budget);
  return std::make_unique<FileTextReader>(path_, stamp_);
}

}  // namespace certus
