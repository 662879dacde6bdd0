#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string_view>

namespace certus {

/// The contents of a file. They are followed by `padding` zero bytes, so that scanners can load
/// whole words and look ahead without checking bounds. Growing does not initialise.
class Bytes {
 public:
  static constexpr std::size_t padding = 64;

  Bytes() { resize(0); }
  explicit Bytes(std::string_view text) {
    resize(text.size());
    std::ranges::copy(text, data());
  }

  [[nodiscard]] char* data() { return storage_.get() + start_; }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::string_view view() const { return {storage_.get() + start_, size_}; }

  void resize(std::size_t size) {
    if (start_ + size + padding > capacity_) {
      capacity_ = std::max(size, 2 * size_) + padding;
      std::unique_ptr<char[]> larger(new char[capacity_]);
      std::copy_n(data(), size_, larger.get());
      storage_ = std::move(larger);
      start_ = 0;
    }
    size_ = size;
    std::fill_n(data() + size_, padding, '\0');
  }

  void remove_prefix(std::size_t count) {
    start_ += count;
    size_ -= count;
  }

 private:
  std::unique_ptr<char[]> storage_;
  std::size_t capacity_ = 0;
  std::size_t start_ = 0;
  std::size_t size_ = 0;
};

}  // namespace certus
