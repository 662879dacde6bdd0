#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "solver/files/bytes.hpp"
#include "solver/sources/source.hpp"

namespace certus {

/// One pass over a text. Threads may share it.
class TextReader {
 public:
  virtual ~TextReader() = default;

  /// Makes `part` the `size` bytes at `offset`, or as many as there are. Returns whether the text
  /// ends with them.
  bool read(std::uint64_t offset, std::size_t size, Bytes& part);
  /// Promises that nothing before `offset` is read again.
  virtual void release(std::uint64_t /*offset*/) {}
  /// Throws if the file is no longer the one that was first opened.
  virtual void check_unchanged() const {}

 private:
  virtual std::size_t copy(std::uint64_t offset, std::span<char> buffer) = 0;
};

/// The text of a table. A file that starts as UTF-8, compressed or not, stays on disk, and its
/// readers must check the rest. Anything else is held in memory, decoded.
class TableText {
 public:
  struct Head {
    /// Valid UTF-8.
    Bytes bytes;
    bool is_whole = false;
  };

  TableText(std::string path, std::optional<Bytes> contents, const ReadContext& context);

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] bool is_decoded() const { return decoded_.has_value(); }
  /// Estimated for a compressed file.
  [[nodiscard]] std::size_t size() const { return decoded_ ? decoded_->size() : size_; }
  /// Set when the encoding had to be guessed.
  [[nodiscard]] const std::optional<std::string>& warning() const { return warning_; }

  /// About the first `size` bytes.
  Head head(std::size_t size, const ReadContext& context);
  /// Brings the text into memory. The positions in a leading run of ASCII stay as they are.
  void decode(const ReadContext& context);
  Bytes take_decoded(const ReadContext& context) &&;
  [[nodiscard]] std::unique_ptr<TextReader> open(const Budget& budget) const;

 private:
  void adopt(Bytes contents, const ReadContext& context);

  std::string path_;
  std::optional<Bytes> decoded_;
  std::optional<std::string> warning_;
  std::size_t size_ = 0;
  bool is_compressed_ = false;
  /// Changes with the file.
  std::string stamp_;
};

}  // namespace certus
