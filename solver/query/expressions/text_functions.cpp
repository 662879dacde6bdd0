// The members of functions.hpp that work on text. Positions count characters of UTF-8, and as in
// the C collation only ASCII letters have a case.

#include <algorithm>
#include <vector>

#include "solver/files/utf8.hpp"
#include "solver/query/expressions/decimal.hpp"
#include "solver/query/expressions/functions.hpp"

namespace certus {
namespace {

std::size_t next_character(std::string_view text, std::size_t position) {
  do {
    ++position;
  } while (position < text.size() && is_continuation(text[position]));
  return position;
}

std::int64_t character_count(std::string_view text) {
  std::int64_t count = 0;
  for (std::size_t i = 0; i < text.size(); i = next_character(text, i)) ++count;
  return count;
}

std::vector<std::string_view> characters(std::string_view text) {
  std::vector<std::string_view> all;
  for (std::size_t i = 0; i < text.size(); i += all.back().size()) {
    all.push_back(text.substr(i, next_character(text, i) - i));
  }
  return all;
}

/// The characters from `first` up to `end`, counted from 0, as far as there are any.
std::string slice(std::string_view text, Int128 first, Int128 end) {
  const auto offset = [&](Int128 count) {
    std::size_t position = 0;
    for (; count > 0 && position < text.size(); --count) position = next_character(text, position);
    return position;
  };
  return first >= end ? "" : std::string(text.substr(0, offset(end)).substr(offset(first)));
}

void check_text_size(Int128 bytes) {
  if (bytes > max_text_bytes) throw EvaluationError("requested length too large");
}

char upper_letter(char byte) { return is_letter(byte) ? static_cast<char>(byte & ~0x20) : byte; }

std::string capitalised(std::string_view text) {
  std::string result = lower_case(text);
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (i == 0 || !(is_letter(text[i - 1]) || is_digit(text[i - 1]))) {
      result[i] = upper_letter(text[i]);
    }
  }
  return result;
}

std::string trim_characters(std::string_view text, std::string_view unwanted, Function function) {
  const auto set = characters(unwanted);
  std::size_t first = function == Function::rtrim ? 0 : text.size();
  std::size_t end = function == Function::ltrim ? text.size() : 0;
  for (std::size_t i = 0, next = 0; i < text.size(); i = next) {
    next = next_character(text, i);
    if (std::ranges::find(set, text.substr(i, next - i)) != set.end()) continue;
    first = std::min(first, i);
    end = std::max(end, next);
  }
  return first < end ? std::string(text.substr(first, end - first)) : "";
}

std::string repeated(std::string_view text, Int128 times) {
  if (text.empty()) return {};
  check_text_size(times * static_cast<std::int64_t>(text.size()));
  std::string result;
  for (; times > 0; --times) result += text;
  return result;
}

std::string padded(std::string_view text, std::int64_t length, std::string_view fill,
                   bool on_left) {
  const Int128 missing = Int128{length} - character_count(text);
  if (missing <= 0 || fill.empty()) return slice(text, 0, length);
  const std::int64_t period = character_count(fill);
  const std::string padding = repeated(fill, missing / period) + slice(fill, 0, missing % period);
  return on_left ? padding + std::string(text) : std::string(text) + padding;
}

std::vector<std::string_view> split_at(std::string_view text, std::string_view separator) {
  std::vector<std::string_view> parts;
  while (!separator.empty()) {
    const std::size_t found = text.find(separator);
    if (found == std::string_view::npos) break;
    parts.push_back(text.substr(0, found));
    text.remove_prefix(found + separator.size());
  }
  parts.push_back(text);
  return parts;
}

std::string replaced(std::string_view text, std::string_view from, std::string_view to) {
  const auto parts = split_at(text, from);
  check_text_size(Int128{parts.size() - 1} * to.size());
  std::string result(parts.front());
  for (std::size_t i = 1; i < parts.size(); ++i) result.append(to).append(parts[i]);
  return result;
}

std::string translated(std::string_view text, std::string_view from, std::string_view to) {
  const auto sources = characters(from);
  const auto targets = characters(to);
  std::string result;
  for (const std::string_view character : characters(text)) {
    const std::size_t place = std::ranges::find(sources, character) - sources.begin();
    if (place == sources.size()) {
      result += character;
    } else if (place < targets.size()) {
      result += targets[place];
    }
  }
  return result;
}

std::string nth_part(std::string_view text, std::string_view separator, std::int64_t number) {
  if (number == 0) throw EvaluationError("field position must not be zero");
  const auto parts = split_at(text, separator);
  const auto count = static_cast<std::int64_t>(parts.size());
  if (number > count || number < -count) return {};
  return std::string(parts[number > 0 ? number - 1 : count + number]);
}

}  // namespace

Value call_text_function(Function function, std::span<const Value> arguments) {
  const auto& text = std::get<std::string>(arguments[0]);
  const auto text_at = [&](std::size_t i) -> std::string_view {
    return i < arguments.size() ? std::get<std::string>(arguments[i]) : std::string_view(" ");
  };
  const auto number_at = [&](std::size_t i) { return std::get<std::int64_t>(arguments[i]); };
  const auto size = static_cast<std::int64_t>(text.size());
  std::string result;
  switch (function) {
    case Function::concat:
      check_text_size(text.size() + text_at(1).size());
      return text + std::string(text_at(1));
    case Function::length: return character_count(text);
    case Function::octet_length: return size;
    case Function::lower: return lower_case(text);
    case Function::upper:
      for (const char byte : text) result += upper_letter(byte);
      return result;
    case Function::initcap: return capitalised(text);
    case Function::substr: {
      const Int128 first = Int128{number_at(1)} - 1;
      if (arguments.size() == 2) return slice(text, first, size);
      if (number_at(2) < 0) throw EvaluationError("negative substring length not allowed");
      return slice(text, first, first + number_at(2));
    }
    case Function::left:
      return slice(text, 0, number_at(1) + (number_at(1) < 0 ? character_count(text) : 0));
    case Function::right:
      return slice(text, (number_at(1) < 0 ? 0 : character_count(text)) - Int128{number_at(1)},
                   size);
    case Function::lpad:
    case Function::rpad: return padded(text, number_at(1), text_at(2), function == Function::lpad);
    case Function::strpos: {
      const std::size_t found = text.find(text_at(1));
      return found == std::string::npos ? 0 : character_count({text.data(), found}) + 1;
    }
    case Function::starts_with: return text.starts_with(text_at(1));
    case Function::replace: return replaced(text, text_at(1), text_at(2));
    case Function::translate: return translated(text, text_at(1), text_at(2));
    case Function::reverse: {
      const auto all = characters(text);
      for (std::size_t i = all.size(); i > 0; --i) result += all[i - 1];
      return result;
    }
    case Function::repeat: return repeated(text, number_at(1));
    case Function::split_part: return nth_part(text, text_at(1), number_at(2));
    default: return trim_characters(text, text_at(1), function);
  }
}

bool matches_like(std::string_view text, std::string_view pattern) {
  // After a mismatch only the last % need take more: whatever an earlier one could take, it can.
  std::size_t in_text = 0;
  std::size_t in_pattern = 0;
  std::size_t after_percent = std::string_view::npos;
  std::size_t taken_by_percent = 0;
  while (in_text < text.size()) {
    if (in_pattern < pattern.size()) {
      const char symbol = pattern[in_pattern++];
      if (symbol == '%') {
        if (in_pattern == pattern.size()) return true;
        after_percent = in_pattern;
        taken_by_percent = in_text;
        continue;
      }
      if (symbol == '_') {
        in_text = next_character(text, in_text);
        continue;
      }
      if (symbol == '\\' && in_pattern == pattern.size()) {
        throw EvaluationError("LIKE pattern must not end with escape character");
      }
      if (text[in_text++] == (symbol == '\\' ? pattern[in_pattern++] : symbol)) continue;
    }
    if (after_percent == std::string_view::npos) return false;
    in_pattern = after_percent;
    in_text = taken_by_percent = next_character(text, taken_by_percent);
  }
  return pattern.find_first_not_of('%', in_pattern) == std::string_view::npos;
}

}  // namespace certus
