#include "solver/files/input_stream.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <system_error>
#include <utility>

#include "solver/base/parallel.hpp"
#include "solver/files/limits.hpp"
#include "solver/files/operand.hpp"
#include "solver/files/utf8.hpp"

namespace certus {
namespace {

constexpr std::size_t stream_step = std::size_t{1} << 16;
/// The most that one call reads or unpacks, between two checks of the budget.
constexpr std::size_t read_step = std::size_t{2} << 20;

[[noreturn]] void fail_to_read(const std::string& name) {
  throw InputError(name, 0, "cannot read: " + std::generic_category().message(errno));
}

}  // namespace

InputStream::InputStream(const std::string& path, Budget budget)
    : name_(display_name(path)),
      budget_(std::move(budget)),
      // Without O_NONBLOCK, opening a FIFO would wait for its writer beyond any budget.
      file_(path == "-" ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                        : ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {
  struct stat status {};
  if (!file_.is_open() || ::fstat(file_.number(), &status) != 0) fail_to_read(name_);
  if (S_ISDIR(status.st_mode)) throw InputError(name_, 0, "this is a folder; name a file in it");
  if (S_ISREG(status.st_mode) && ::lseek(file_.number(), 0, SEEK_CUR) == 0) {
    stored_size_ = status.st_size;
  }
  while (stored_.size() < compression_magic_bytes && fetch_stored()) {
  }
  compression_ = compression_of_contents(stored_.view());
}

InputStream::InputStream(Bytes contents, std::string name, Budget budget)
    : name_(std::move(name)),
      budget_(std::move(budget)),
      stored_size_(contents.size()),
      stored_(std::move(contents)),
      compression_(compression_of_contents(stored_.view())),
      has_ended_(true) {}

std::size_t InputStream::read(std::span<char> buffer) {
  std::size_t filled = peeked_.copy(buffer.data(), buffer.size());
  peeked_.erase(0, filled);
  while (filled < buffer.size()) {
    const std::size_t count = produce(buffer.subspan(filled));
    if (count == 0) break;
    filled += count;
  }
  return filled;
}

std::string_view InputStream::peek(std::size_t count) {
  if (peeked_.size() < count) {
    std::string start(count, '\0');
    start.resize(read(start));
    peeked_ = std::move(start);
  }
  return std::string_view(peeked_).substr(0, count);
}

Bytes InputStream::read_rest() {
  const bool is_whole = !compression_ && produced_bytes_ == peeked_.size();
  if (is_whole && is_regular_file() && !has_ended_) return read_in_parallel();
  if (is_whole && has_ended_ && peeked_.empty()) return std::exchange(stored_, {});
  Bytes bytes;
  std::size_t line_start = 0;
  while (true) {
    const std::size_t size = bytes.size();
    budget_.check_memory(2 * size, name_);
    bytes.resize(size + stream_step);
    bytes.resize(size + read({bytes.data() + size, stream_step}));
    if (bytes.size() == size) return bytes;
    if (compression_ || stored_size_ > 0) continue;
    // A device such as /dev/zero never ends.
    const std::string_view fresh = bytes.view().substr(size);
    if (std::min(fresh.find('\n'), fresh.find('\r')) < fresh.size()) line_start = size;
    if (size - line_start > max_line_bytes + stream_step) {
      throw InputError(name_, line_number(bytes.view(), size), long_line_cause());
    }
  }
}

Bytes InputStream::read_in_parallel() {
  budget_.check_memory(stored_size_, name_);
  Bytes bytes;
  bytes.resize(stored_size_);
  parallel_for((stored_size_ + read_step - 1) / read_step, [&](std::size_t piece) {
    budget_.check();
    const std::size_t end = std::min(stored_size_, (piece + 1) * read_step);
    for (std::size_t done = piece * read_step; done < end;) {
      const ssize_t count =
          ::pread(file_.number(), bytes.data() + done, end - done, static_cast<off_t>(done));
      if (count == 0) throw InputError(name_, 0, "the file shrank while it was read");
      if (count < 0 && errno != EINTR) fail_to_read(name_);
      done += std::max<ssize_t>(count, 0);
    }
  });
  peeked_.clear();
  stored_.resize(0);
  has_ended_ = true;
  return bytes;
}

std::size_t InputStream::read_stored(std::span<char> buffer) {
  while (!has_ended_) {
    budget_.check();
    if (!await_descriptor(file_.number(), POLLIN)) continue;
    const ssize_t count = ::read(file_.number(), buffer.data(), buffer.size());
    if (count < 0 && errno != EINTR && errno != EAGAIN) fail_to_read(name_);
    if (count > 0) {
      fetched_bytes_ += count;
      return count;
    }
    has_ended_ = count == 0;
  }
  return 0;
}

bool InputStream::fetch_stored() {
  if (has_ended_) return false;
  const std::size_t size = stored_.size();
  // A new buffer, because the old one only grows at its end.
  Bytes longer(stored_.view());
  longer.resize(size + stream_step);
  longer.resize(size + read_stored({longer.data() + size, stream_step}));
  stored_ = std::move(longer);
  return stored_.size() > size;
}

std::size_t InputStream::produce(std::span<char> buffer) {
  buffer = buffer.first(std::min(buffer.size(), read_step));
  std::size_t count = 0;
  if (compression_) {
    count = unpack(buffer);
  } else if (stored_.size() > 0) {
    count = stored_.view().copy(buffer.data(), buffer.size());
    stored_.remove_prefix(count);
  } else {
    count = read_stored(buffer);
  }
  produced_bytes_ += count;
  const std::size_t packed_bytes = std::max(stored_size_, fetched_bytes_);
  if (produced_bytes_ > std::max(free_decompressed_bytes, packed_bytes * max_compression_ratio)) {
    throw InputError(name_, 0,
                     fmt::format("it decompresses to more than {} MB and {} times its size; "
                                 "if that is right, decompress it first",
                                 free_decompressed_bytes >> 20, max_compression_ratio));
  }
  return count;
}

std::size_t InputStream::unpack(std::span<char> buffer) {
  std::span<char> room = buffer;
  while (room.size() == buffer.size()) {
    budget_.check();
    const bool has_input = stored_.size() > 0 || fetch_stored();
    if (!codec_) {
      if (!has_input) break;
      // Tapes and some archivers fill the last block with zeros.
      stored_.remove_prefix(std::min(stored_.view().find_first_not_of('\0'), stored_.size()));
      if (stored_.size() == 0) continue;
      codec_ = Codec::decoder(*compression_, budget_.memory_bytes);
    }
    std::string_view in = stored_.view().substr(0, read_step);
    const std::size_t offered = in.size();
    const Codec::State state = codec_->run(in, room, false);
    stored_.remove_prefix(offered - in.size());
    if (state == Codec::State::ended) {
      codec_.reset();
    } else if (state == Codec::State::window_too_large) {
      throw LimitReached(fmt::format("the memory limit is too small to decompress {}", name_));
    } else if (state == Codec::State::damaged || (!has_input && room.size() == buffer.size())) {
      throw InputError(name_, 0, "the compressed data is damaged or cut short");
    }
  }
  return buffer.size() - room.size();
}

}  // namespace certus
