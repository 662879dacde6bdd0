#pragma once

#include <optional>
#include <string>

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

/// Turns each CR that no LF follows into LF, so that every line ends in LF.
void end_lines_with_line_feeds(Bytes& text);

}  // namespace certus
