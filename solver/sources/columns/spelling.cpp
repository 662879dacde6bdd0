#include "solver/sources/columns/spelling.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "solver/files/utf8.hpp"
#include "solver/query/atoms/scanner.hpp"
#include "solver/query/expressions/values.hpp"

namespace certus {
namespace {

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits =
      text.substr(0, std::ranges::find_if_not(text, is_digit) - text.begin());
  text.remove_prefix(digits.size());
  return digits;
}

bool take_prefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

/// " 3:04 PM" becomes " 15:04"; any other text stays.
std::string on_24_hour_clock(std::string_view time) {
  const std::string suffix = lower_case(time.substr(std::max<std::size_t>(time.size(), 2) - 2));
  if (suffix != "am" && suffix != "pm") return std::string(time);
  std::string_view clock = trimmed(time.substr(0, time.size() - 2));
  const std::string_view digits = take_digits(clock);
  const int hour = digits.empty() || digits.size() > 2 ? 0 : std::stoi(std::string(digits));
  if (hour < 1 || hour > 12) return std::string(time);
  return fmt::format(" {}{}", hour % 12 + (suffix == "pm" ? 12 : 0), clock);
}

}  // namespace

std::optional<std::string> standard_number(std::string_view text, char decimal_mark) {
  constexpr std::size_t shortest_phone_number = 7;
  std::string number = take_prefix(text, "-") || take_prefix(text, "\u2212") ? "-" : "";
  const bool has_plus = number.empty() && take_prefix(text, "+");
  const std::string_view whole = take_digits(text);
  if (whole.size() > 1 && whole.front() == '0') return std::nullopt;
  if (has_plus && text.empty() && whole.size() >= shortest_phone_number) return std::nullopt;
  number += whole;

  const std::array<std::string_view, 5> group_marks{decimal_mark == '.' ? "," : ".", " ", "\u00a0",
                                                    "\u202f", "'"};
  const auto* group_mark = std::ranges::find_if(
      group_marks, [&](std::string_view mark) { return text.starts_with(mark); });
  const bool is_grouped = group_mark != group_marks.end();
  if (is_grouped && (whole.empty() || whole.size() > 3 || whole == "0")) return std::nullopt;
  while (is_grouped && take_prefix(text, *group_mark)) {
    const std::string_view group = take_digits(text);
    if (group.size() != 3) return std::nullopt;
    number += group;
  }

  const bool has_fraction = take_prefix(text, {&decimal_mark, 1});
  if (has_fraction) {
    const std::string_view fraction = take_digits(text);
    if (fraction.empty()) return std::nullopt;
    number += '.';
    number += fraction;
  } else if (whole.empty() || (is_grouped && *group_mark == " ")) {
    return std::nullopt;  // Phone numbers have such groups too.
  }
  if (text.empty()) return number;

  const std::string_view exponent = text;
  if (is_grouped || !(take_prefix(text, "e") || take_prefix(text, "E"))) return std::nullopt;
  const bool is_signed = take_prefix(text, "-") || take_prefix(text, "+");
  const std::size_t digits = take_digits(text).size();
  if (!text.empty() || digits == 0 || digits > 3 || !(is_signed || has_fraction))
    return std::nullopt;
  return number += exponent;
}

std::optional<std::string> standard_date(std::string_view text, DateOrder order) {
  const std::string_view first = take_digits(text);
  if (first.empty() || first.size() > 2 || text.find_first_of("/.-") != 0) return std::nullopt;
  const std::string_view separator = text.substr(0, 1);
  text.remove_prefix(1);
  const std::string_view second = take_digits(text);
  if (second.empty() || second.size() > 2 || !take_prefix(text, separator)) return std::nullopt;
  const std::string_view year = take_digits(text);
  if (year.size() != 4 || !(text.empty() || text.front() == ' ')) return std::nullopt;
  const bool is_day_first = order == DateOrder::day_first;
  return fmt::format("{}-{}-{}{}", year, is_day_first ? second : first,
                     is_day_first ? first : second, on_24_hour_clock(text));
}

std::optional<Value> read_spelled(std::string_view text, const Type& type, Spelling spelling) {
  if (type.kind == TypeKind::text) return parse_value(text, type);
  text = trimmed(text);
  if (type.is_number()) {
    if (const auto number = standard_number(text, spelling.decimal_mark))
      return parse_value(*number, type);
    if (spelling.decimal_mark != '.' && text.find('.') != std::string_view::npos)
      return std::nullopt;
  } else if (spelling.date_order &&
             (type.kind == TypeKind::date || type.kind == TypeKind::timestamp)) {
    if (const auto date = standard_date(text, *spelling.date_order))
      return parse_value(*date, type);
  }
  return parse_value(text, type);
}

bool is_null_marker(std::string_view text) {
  constexpr std::array<std::string_view, 11> markers{"\\N", "NULL", "null", "Null", "(null)", "NA",
                                                     "N/A", "n/a",  "#N/A", "NaN",  "nan"};
  return std::ranges::find(markers, text) != markers.end();
}

std::string null_advice(std::string_view text) {
  const auto is_plain = [](char byte) { return is_letter(byte) || is_digit(byte) || byte == '/'; };
  const bool needs_quotes =
      text.empty() || text.size() > 20 || !std::ranges::all_of(text, is_plain);
  // An excerpt doubles the backslash, which a shell's single quotes would keep.
  const std::string shown = text == "\\N"  ? "'\\N'"
                            : needs_quotes ? excerpt(text)
                                           : std::string(text);
  return "if it stands for a missing value, use --null " + shown;
}

}  // namespace certus
