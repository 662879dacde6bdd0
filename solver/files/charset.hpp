#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "solver/files/bytes.hpp"

namespace certus {

struct DecodedText {
  /// Valid UTF-8, without a byte-order mark or NUL bytes.
  Bytes bytes;
  /// Set when the encoding had to be guessed.
  std::optional<std::string> warning;
};

/// A byte-order mark decides the encoding; then `charset`, a name that iconv knows; then the bytes
/// themselves. Throws `InputError` for what is not text in that encoding.
DecodedText decode_text(Bytes bytes, const std::string& name,
                        const std::optional<std::string>& charset = std::nullopt);

/// Whether `decode_text` would take these bytes as they are, but for a byte-order mark.
bool is_plain_utf8(const Bytes& bytes);

struct Utf8Survey {
  /// The first byte that is NUL or not valid UTF-8.
  std::size_t first_fault = std::string_view::npos;
  bool has_wide_character = false;
};

/// Looks at the characters that start in [first, end).
Utf8Survey survey_utf8(const Bytes& bytes, std::size_t first, std::size_t end);
/// Refuses a file for a byte that is NUL, or that is not UTF-8 though the rest is.
[[noreturn]] void refuse_byte(char byte, const std::string& name, std::size_t line);

/// Turns each CR that no LF follows into LF, so that every line ends in LF.
void end_lines_with_line_feeds(Bytes& text);

}  // namespace certus
