#include "solver/query/atoms/scanner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "solver/files/utf8.hpp"

namespace certus {
namespace {

using namespace std::string_view_literals;

struct QuotePair {
  std::string_view open;
  std::string_view close;
};

// TeX sets an ASCII quote as the closing mark on both sides.
constexpr std::array<QuotePair, 7> quote_pairs{
    {{"\"", "\""}, {"'", "'"}, {"“", "”"}, {"”", "”"}, {"„", "“"}, {"‘", "’"}, {"’", "’"}}};
constexpr std::array typeset_symbols{"“"sv, "”"sv, "„"sv, "‘"sv, "’"sv, "∧"sv, "∣"sv, "←"sv};

const QuotePair* opening_quote(std::string_view text) {
  for (const QuotePair& pair : quote_pairs) {
    if (text.starts_with(pair.open)) return &pair;
  }
  return nullptr;
}

std::size_t word_length(std::string_view text) {
  std::size_t length = 0;
  while (length < text.size()) {
    const char byte = text[length];
    if (is_letter(byte) || is_digit(byte) || byte == '_') {
      ++length;
      continue;
    }
    const std::string_view rest = text.substr(length);
    if (is_ascii(byte) || starts_with_typeset_symbol(rest) || character_length(rest) == 0) break;
    length += character_length(rest);
  }
  return length;
}

std::string show_fault(std::string_view text, std::size_t position, std::string_view cause) {
  constexpr std::size_t context = 100;
  std::size_t first = position;
  while (first > 0 && text[first - 1] != '\n' && position - first < context) --first;
  while (first < position && is_continuation(text[first])) ++first;
  std::string line;
  std::size_t column = 0;
  for (std::size_t i = first; i < std::min(text.size(), position + context) && text[i] != '\n';) {
    const std::size_t length = character_length(text.substr(i));
    line += length == 0 ? "?" : is_control(text[i]) ? " " : text.substr(i, length);
    column += i < position ? 1 : 0;
    i += std::max<std::size_t>(length, 1);
  }
  return fmt::format("{}\n  {}\n  {}^", cause, line, std::string(column, ' '));
}

}  // namespace

SyntaxError::SyntaxError(std::string_view text, std::size_t position, std::string_view cause)
    : InputError(show_fault(text, position, cause)), line(line_number(text, position)) {}

std::size_t Scanner::skip_spaces() {
  while (position_ < text_.size()) {
    if (text_[position_] == '#' || text_[position_] == '%') {
      position_ = std::min(text_.find('\n', position_), text_.size());
    } else if (const std::size_t length = leading_space(rest())) {
      position_ += length;
    } else {
      break;
    }
  }
  return position_;
}

bool Scanner::at_end() { return skip_spaces() == text_.size(); }

bool Scanner::at(std::string_view symbol) {
  skip_spaces();
  return rest().starts_with(symbol);
}

bool Scanner::take(std::string_view symbol) {
  if (!at(symbol)) return false;
  position_ += symbol.size();
  return true;
}

bool Scanner::take_bar() { return take("|") || take("∣"); }

bool Scanner::at_quote() {
  skip_spaces();
  return opening_quote(rest()) != nullptr;
}

std::string Scanner::take_quoted() {
  const std::size_t start = skip_spaces();
  const QuotePair pair = *opening_quote(rest());
  position_ += pair.open.size();
  std::string value;
  while (position_ < text_.size() && text_[position_] != '\n') {
    if (text_[position_] == '\\') {
      take_escape(value);
    } else if (rest().starts_with(pair.close)) {
      position_ += pair.close.size();
      const bool doubled = rest().starts_with(pair.close);
      const bool apostrophe = pair.close == "’" && !rest().empty() && is_letter(rest().front());
      if (!doubled && !apostrophe) return value;
      position_ += doubled ? pair.close.size() : 0;
      value += pair.close;
    } else {
      value += text_[position_++];
    }
  }
  fail_at(start, "this quote is not closed on its line");
}

void Scanner::take_escape(std::string& value) {
  constexpr std::string_view letters = "\\\"'nrt";
  constexpr std::string_view meanings = "\\\"'\n\r\t";
  const std::string_view escape = text_.substr(position_ + 1, 3);
  const char* const end = escape.data() + escape.size();
  if (const std::size_t known = escape.empty() ? letters.npos : letters.find(escape.front());
      known != letters.npos) {
    value += meanings[known];
    position_ += 2;
  } else if (unsigned char byte = 0; escape.size() == 3 && escape.front() == 'x' &&
                                     std::from_chars(escape.data() + 1, end, byte, 16).ptr == end) {
    value += static_cast<char>(byte);
    position_ += 4;
  } else {
    fail_at(position_, R"(unknown escape; write \\ for a backslash)");
  }
}

std::string_view Scanner::take_word() {
  skip_spaces();
  const std::string_view word = rest().substr(0, word_length(rest()));
  position_ += word.size();
  return word;
}

void Scanner::fail(std::string_view cause) { fail_at(skip_spaces(), cause); }

void Scanner::fail_at(std::size_t position, std::string_view cause) const {
  throw SyntaxError(text_, position, cause);
}

bool starts_with_typeset_symbol(std::string_view text) {
  if (text.empty() || is_ascii(text[0])) return false;
  return leading_space(text) > 0 ||
         std::ranges::any_of(typeset_symbols, [&](auto mark) { return text.starts_with(mark); });
}

bool starts_with_operator(std::string_view text) {
  return text.starts_with("¬") || text.starts_with("∃");
}

std::size_t number_length(std::string_view text) {
  const auto digits_end = [&](std::size_t from) {
    while (from < text.size() && is_digit(text[from])) ++from;
    return from;
  };
  const std::size_t sign = text.starts_with('-') ? 1 : 0;
  const std::size_t point = digits_end(sign);
  if (point == sign) return 0;
  const bool fraction = text.substr(point).starts_with('.') && digits_end(point + 1) > point + 1;
  return fraction ? digits_end(point + 1) : point;
}

bool is_word(std::string_view text) { return !text.empty() && word_length(text) == text.size(); }

std::string quote_text(std::string_view text, char quote) {
  std::string quoted(1, quote);
  while (!text.empty()) {
    const char byte = text.front();
    const std::size_t length = character_length(text);
    if (byte == quote || byte == '\\') {
      quoted += {'\\', byte};
    } else if (byte == '\n' || byte == '\r' || byte == '\t') {
      quoted += byte == '\n' ? "\\n" : byte == '\r' ? "\\r" : "\\t";
    } else if (length == 0 || is_control(byte)) {
      quoted += fmt::format("\\x{:02x}", static_cast<unsigned char>(byte));
    } else {
      quoted += text.substr(0, length);
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return quoted + quote;
}

std::string quote_unless_word(std::string_view text) {
  return is_word(text) ? std::string(text) : quote_text(text);
}

std::string comment_lines(std::string_view marker, std::string_view text) {
  const std::string start = std::string(marker) + ' ';
  std::string lines = start;
  for (const char byte : printable(text)) {
    lines += byte;
    if (byte == '\n') lines += start;
  }
  return lines + '\n';
}

std::string excerpt(std::string_view text) {
  std::size_t length = 60;
  if (text.size() <= length) return quote_text(text, '\'');
  while (length > 0 && is_continuation(text[length])) --length;
  return quote_text(text.substr(0, length), '\'') + "...";
}

}  // namespace certus
