#include "solver/files/utf8.hpp"

#include <utf8proc.h>

#include <algorithm>

namespace certus {

std::size_t character_length(std::string_view text) {
  utf8proc_int32_t code_point = 0;
  const auto length = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                       static_cast<utf8proc_ssize_t>(text.size()), &code_point);
  return std::max<utf8proc_ssize_t>(length, 0);
}

std::size_t leading_space(std::string_view text) {
  if (text.empty()) return 0;
  if (is_ascii(text[0])) return text[0] == ' ' || (text[0] >= '\t' && text[0] <= '\r') ? 1 : 0;
  for (const std::string_view space : {"\u00a0", "\u2009", "\u202f", "\u3000", "\ufeff"}) {
    if (text.starts_with(space)) return space.size();
  }
  return 0;
}

std::string printable(std::string_view text) {
  std::string clean;
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    const bool unfit = length == 0 || (is_control(text[0]) && text[0] != '\n' && text[0] != '\t');
    clean += unfit ? "\ufffd" : text.substr(0, length);
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return clean;
}

std::string escape_invalid_bytes(std::string_view text) {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string escaped;
  escaped.reserve(text.size());
  while (!text.empty()) {
    const std::size_t length = is_ascii(text[0]) ? 1 : character_length(text);
    const auto byte = static_cast<unsigned char>(text[0]);
    if (length == 0) escaped += {'\\', 'x', digits[byte >> 4], digits[byte & 15]};
    escaped += text.substr(0, length);
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return escaped;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& byte : lower) byte = is_letter(byte) ? static_cast<char>(byte | 0x20) : byte;
  return lower;
}

std::string_view trimmed(std::string_view text) {
  while (const std::size_t length = leading_space(text)) text.remove_prefix(length);
  while (!text.empty()) {
    std::size_t last = text.size() - 1;
    while (last > 0 && is_continuation(text[last])) --last;
    if (leading_space(text.substr(last)) != text.size() - last) break;
    text = text.substr(0, last);
  }
  return text;
}

std::size_t line_number(std::string_view text, std::size_t position) {
  std::size_t line = 1;
  for (std::size_t i = 0; i < position; ++i) {
    const bool lone_return = text[i] == '\r' && !text.substr(i + 1).starts_with('\n');
    line += text[i] == '\n' || lone_return ? 1 : 0;
  }
  return line;
}

}  // namespace certus
