#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace certus {

inline bool is_ascii(char byte) { return static_cast<unsigned char>(byte) < 0x80; }
inline bool is_continuation(char byte) { return (static_cast<unsigned char>(byte) & 0xc0) == 0x80; }
inline bool is_digit(char byte) { return byte >= '0' && byte <= '9'; }
inline bool is_letter(char byte) { return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z'; }
inline bool is_control(char byte) { return static_cast<unsigned char>(byte) < ' ' || byte == 0x7f; }

/// The length of the character that `text` starts with; 0 if that is not valid UTF-8.
std::size_t character_length(std::string_view text);
/// The length of the space that `text` starts with, or 0. No-break spaces count.
std::size_t leading_space(std::string_view text);
/// With U+FFFD for each invalid byte, and for each control character but the line feed and tab.
std::string printable(std::string_view text);
/// With `\xff` or the like for each byte that is not valid UTF-8, so that different texts stay
/// apart.
std::string escape_invalid_bytes(std::string_view text);
/// Only ASCII letters change.
std::string lower_case(std::string_view text);
/// Without the spaces at either end, no-break spaces included.
std::string_view trimmed(std::string_view text);
/// The line of `position`, counted from 1. A line ends in LF, CR LF or CR.
std::size_t line_number(std::string_view text, std::size_t position);

}  // namespace certus
