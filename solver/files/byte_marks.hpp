#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <memory>
#include <string_view>

#include "solver/model/packed_text.hpp"

namespace certus {

/// A set of ASCII bytes, laid out for a vector shuffle: bit h of entry l stands for byte 16h + l.
class AsciiSet {
 public:
  constexpr explicit AsciiSet(std::string_view members) {
    for (const char byte : members) rows_[byte & 15] |= static_cast<std::uint8_t>(1 << (byte >> 4));
  }

  [[nodiscard]] bool contains(char byte) const {
    return (rows_[byte & 15] >> (static_cast<unsigned char>(byte) >> 4) & 1) != 0;
  }
  [[nodiscard]] const std::array<std::uint8_t, 16>& rows() const { return rows_; }

 private:
  std::array<std::uint8_t, 16> rows_{};
};

enum class Marked { members, others };
enum class Instructions { portable, best };

/// One bit for each byte of a text, so that a reader can jump from one special byte to the next.
class ByteMarks {
 public:
  /// Requires that `Bytes::padding` bytes can be read after `text`.
  ByteMarks(std::string_view text, const AsciiSet& set, Marked marked,
            Instructions instructions = Instructions::best);

  /// The first marked position from `position` on. The end of the text counts as marked.
  [[nodiscard]] std::size_t next(std::size_t position) const {
    constexpr std::size_t sure_bits = 56;
    for (;; position += sure_bits) {
      const std::uint64_t window =
          load_word(reinterpret_cast<const char*>(bits_.get()) + position / 8) >> position % 8;
      if (window != 0) return position + std::countr_zero(window);
    }
  }

 private:
  std::unique_ptr<std::uint32_t[]> bits_;
};

}  // namespace certus
