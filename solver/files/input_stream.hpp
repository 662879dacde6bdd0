#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "solver/base/budget.hpp"
#include "solver/files/bytes.hpp"
#include "solver/files/codec.hpp"
#include "solver/files/descriptor.hpp"

namespace certus {

/// The bytes of a file or a pipe, piece by piece. Compression is known by the first bytes, and
/// undone. Waiting for a pipe ends with the budget.
/// All members throw `InputError` for data that is unreadable, damaged, cut short or grows beyond
/// the limits, and `LimitReached`.
class InputStream {
 public:
  /// The path `-` is standard input.
  InputStream(const std::string& path, Budget budget);
  /// Reads `contents` as a file that messages call `name`.
  InputStream(Bytes contents, std::string name, Budget budget);

  /// Fills `buffer` unless the data ends first. Returns the number of bytes.
  std::size_t read(std::span<char> buffer);
  /// The next `count` bytes, or all that are left, without taking them. Valid until the next call.
  std::string_view peek(std::size_t count);
  /// All that is left.
  Bytes read_rest();

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] bool is_compressed() const { return compression_.has_value(); }
  /// Whether it is a regular file, so that another stream would give the same bytes again.
  [[nodiscard]] bool is_regular_file() const { return file_.is_open() && stored_size_ > 0; }

 private:
  /// Reads what is at hand, at least a byte unless the file has ended.
  std::size_t read_stored(std::span<char> buffer);
  /// Appends to `stored_`. False at the end of the file.
  bool fetch_stored();
  /// Like `read_stored`, but decompresses, and passes over `peeked_`.
  std::size_t produce(std::span<char> buffer);
  std::size_t unpack(std::span<char> buffer);
  Bytes read_in_parallel();

  std::string name_;
  Budget budget_;
  FileDescriptor file_;
  /// Of a regular file or of contents in memory, and otherwise 0.
  std::size_t stored_size_ = 0;
  /// Taken from the file, and not yet passed on.
  Bytes stored_;
  std::string peeked_;
  std::optional<Compression> compression_;
  /// Null between the streams of a file, which may hold several.
  std::unique_ptr<Codec> codec_;
  std::size_t fetched_bytes_ = 0;
  std::size_t produced_bytes_ = 0;
  bool has_ended_ = false;
};

}  // namespace certus
