#pragma once

// The spelling that queries and `.cqa` files share: spaces, comments and quoted text.

#include <cstddef>
#include <string>
#include <string_view>

#include "certus/error.hpp"

namespace certus {

/// Its message gives the cause, then the line with a caret under the fault.
class SyntaxError : public InputError {
 public:
  SyntaxError(std::string_view text, std::size_t position, std::string_view cause);

  /// Counted from 1.
  std::size_t line;
};

/// A position in a text. The members that take something skip spaces and comments before it.
class Scanner {
 public:
  explicit Scanner(std::string_view text) : text_(text) {}

  [[nodiscard]] std::size_t position() const { return position_; }
  [[nodiscard]] std::string_view rest() const { return text_.substr(position_); }
  void move_to(std::size_t position) { position_ = position; }

  /// Returns the new position.
  std::size_t skip_spaces();
  bool at_end();
  bool at(std::string_view symbol);
  bool take(std::string_view symbol);
  /// The bar, in ASCII or as typeset.
  bool take_bar();
  bool at_quote();
  /// Requires `at_quote()`. Returns the text between the quotes, with its escapes resolved.
  std::string take_quoted();
  /// Letters of any script, digits and underscores. Empty if none stands here.
  std::string_view take_word();

  [[noreturn]] void fail(std::string_view cause);
  [[noreturn]] void fail_at(std::size_t position, std::string_view cause) const;

 private:
  void take_escape(std::string& value);

  std::string_view text_;
  std::size_t position_ = 0;
};

/// Whether `text` starts with a character outside ASCII that cannot be part of a word.
bool starts_with_typeset_symbol(std::string_view text);
/// These signs may be part of a word, as in the value ¬x, but do not begin a relation's name.
bool starts_with_operator(std::string_view text);
/// The length of the number that `text` starts with, or 0.
std::size_t number_length(std::string_view text);
/// Whether `Scanner::take_word` would take all of `text`.
bool is_word(std::string_view text);

/// One line of valid UTF-8 that `Scanner::take_quoted` reads back as `text`.
std::string quote_text(std::string_view text, char quote = '"');
/// The text itself if it is a word, otherwise quoted.
std::string quote_unless_word(std::string_view text);
/// `text` as comment lines of valid UTF-8, each of which starts with `marker` and a space.
std::string comment_lines(std::string_view marker, std::string_view text);
/// For messages: in single quotes, and cut short if long.
std::string excerpt(std::string_view text);

}  // namespace certus
