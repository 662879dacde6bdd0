#include "solver/sources/workbook/cell_text.hpp"

#include <fmt/core.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "solver/files/utf8.hpp"
#include "solver/query/expressions/calendar.hpp"

namespace certus {
namespace {

using FormatKind = NumberFormat::Kind;

constexpr std::int64_t milliseconds_per_day = microseconds_per_day / 1000;

/// The first section of a code in lower case, without its literal text, colours and conditions.
/// An elapsed unit such as [h] becomes `[`.
std::string format_symbols(std::string_view written) {
  const std::string code = lower_case(written);
  std::string symbols;
  for (std::size_t i = 0; i < code.size() && code[i] != ';'; ++i) {
    const char byte = code[i];
    if (byte == '\\' || byte == '_' || byte == '*') {
      ++i;
    } else if (byte == '"' || byte == '[') {
      const std::size_t end = std::min(code.find(byte == '"' ? '"' : ']', i + 1), code.size());
      if (byte == '[' && end > i + 1 && code.find_first_not_of("hms", i + 1) == end) symbols += '[';
      i = end;
    } else {
      symbols += byte;
    }
  }
  return symbols;
}

/// A formula leaves noise in the last digits, as in 0.30000000000000004, which is never shown.
std::string plain_decimal(double value) {
  if (value == 0) return "0";
  const std::string scientific = fmt::format("{:.14e}", std::abs(value));
  const std::size_t mark = scientific.find('e');
  std::string digits = scientific[0] + scientific.substr(2, mark - 2);
  digits.resize(digits.find_last_not_of('0') + 1);
  const int whole_digits = std::stoi(scientific.substr(mark + 1)) + 1;
  if (whole_digits <= 0) {
    digits = "0." + std::string(-whole_digits, '0') + digits;
  } else if (static_cast<std::size_t>(whole_digits) < digits.size()) {
    digits.insert(whole_digits, 1, '.');
  } else {
    digits.resize(whole_digits, '0');
  }
  return value < 0 ? '-' + digits : digits;
}

std::string clock_text(std::int64_t milliseconds) {
  const std::int64_t seconds = milliseconds / 1000;
  std::string text =
      fmt::format("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
  if (milliseconds % 1000 == 0) return text;
  text += fmt::format(".{:03}", milliseconds % 1000);
  return text.substr(0, text.find_last_not_of('0') + 1);
}

std::optional<std::string> day_text(std::int64_t day, DateSystem dates) {
  // Days from each system's day 0 to 1970-01-01, and from then to the ends of the calendar.
  constexpr std::int64_t since_1899 = 25'569;
  constexpr std::int64_t since_1904 = 24'107;
  constexpr std::int64_t first_day = -719'162;
  constexpr std::int64_t last_day = 2'932'896;
  constexpr std::int64_t false_leap_day = 60;
  if (dates == DateSystem::excel_1900 && day >= 0 && day <= false_leap_day) {
    // Excel shows these two, and no parser will take them for dates.
    if (day == 0) return "1900-01-00";
    if (day == false_leap_day) return "1900-02-29";
    ++day;
  }
  day -= dates == DateSystem::from_1904 ? since_1904 : since_1899;
  if (day < first_day || day > last_day) return std::nullopt;
  return date_text({static_cast<std::int32_t>(day)});
}

/// None if the number lies outside the calendar.
std::optional<std::string> serial_text(double serial, FormatKind kind, DateSystem dates) {
  constexpr double beyond_all_dates = 1e7;
  if (std::abs(serial) > beyond_all_dates) return std::nullopt;
  // Spreadsheets count no finer, and a third of a day is not exact.
  const std::int64_t total = std::llround(serial * milliseconds_per_day);
  if (kind == FormatKind::duration) return (total < 0 ? "-" : "") + clock_text(std::abs(total));
  const std::int64_t time =
      (total % milliseconds_per_day + milliseconds_per_day) % milliseconds_per_day;
  if (kind == FormatKind::time && time == total) return clock_text(time);
  auto day = day_text((total - time) / milliseconds_per_day, dates);
  if (!day || (kind == FormatKind::date && time == 0)) return day;
  return *day + ' ' + clock_text(time);
}

/// The UTF-16 unit of the escape with which `text` starts.
std::optional<unsigned> escaped_unit(std::string_view text) {
  if (text.size() < 7 || !text.starts_with("_x") || text[6] != '_') return std::nullopt;
  unsigned unit = 0;
  const char* const end = text.data() + 6;
  return std::from_chars(text.data() + 2, end, unit, 16).ptr == end ? std::optional(unit)
                                                                    : std::nullopt;
}

}  // namespace

NumberFormat built_in_format(std::size_t id) {
  const auto within = [&](std::size_t first, std::size_t last) {
    return id >= first && id <= last;
  };
  if (id == 22 || id == 77) return {FormatKind::timestamp};
  if (id == 46 || id == 79) return {FormatKind::duration};
  if (within(18, 21) || within(45, 47) || within(32, 33) || within(75, 80))
    return {FormatKind::time};
  // Those from 27 on are East Asian and Thai.
  if (within(14, 17) || within(27, 36) || within(50, 58) || within(71, 81))
    return {FormatKind::date};
  return {};
}

NumberFormat custom_format(std::string_view code) {
  if (code.size() > 1 && code.size() < 64 &&
      code.find_first_not_of('0') == std::string_view::npos) {
    return {.least_digits = static_cast<std::uint8_t>(code.size())};
  }
  const std::string symbols = format_symbols(code);
  const auto has = [&](const char* any) { return symbols.find_first_of(any) != std::string::npos; };
  if (has("[")) return {FormatKind::duration};
  // Some writers leave a currency's letters unquoted. Seconds alone may have a fraction.
  if (has("#?") || symbols.find("general") != std::string::npos ||
      (has("0") && symbols.find("s.0") == std::string::npos)) {
    return {};
  }
  if (has("hs")) return {has("yd") ? FormatKind::timestamp : FormatKind::time};
  return {has("ymd") ? FormatKind::date : FormatKind::number};
}

std::optional<std::string> number_cell_text(std::string_view stored, NumberFormat format,
                                            DateSystem dates) {
  if (stored.starts_with('+')) stored.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(stored.data(), stored.data() + stored.size(), value);
  if (error != std::errc() || end != stored.data() + stored.size() || !std::isfinite(value)) {
    return std::nullopt;
  }
  if (format.kind != FormatKind::number) {
    if (auto text = serial_text(value, format.kind, dates)) return text;
  }
  // Programs other than spreadsheets write long identifiers with all their digits.
  const std::string_view magnitude = stored.substr(value < 0 ? 1 : 0);
  const bool is_exact = magnitude[0] != '0' && std::ranges::all_of(magnitude, is_digit);
  std::string text = is_exact ? std::string(stored) : plain_decimal(value);
  if (text.size() < format.least_digits && std::ranges::all_of(text, is_digit)) {
    text.insert(0, format.least_digits - text.size(), '0');
  }
  return text;
}

std::string date_cell_text(std::string_view stored, NumberFormat format) {
  const auto timestamp = parse_timestamp(stored, true);
  if (!timestamp) return std::string(stored.substr(stored.starts_with('T') ? 1 : 0));
  const Date date = date_of(*timestamp);
  const bool is_date = midnight(date) == *timestamp && format.kind != FormatKind::timestamp;
  return is_date ? date_text(date) : timestamp_text(*timestamp);
}

void append_cell_string(std::string& out, std::string_view stored) {
  constexpr std::size_t escape_length = 7;
  const auto is_surrogate = [](std::optional<unsigned> unit, unsigned half) {
    return unit && (*unit & 0xfc00) == half;
  };
  for (std::size_t at = stored.find('_'); at != std::string_view::npos; at = stored.find('_')) {
    out += stored.substr(0, at);
    stored.remove_prefix(at);
    std::optional<unsigned> code = escaped_unit(stored);
    std::size_t length = escape_length;
    if (is_surrogate(code, 0xd800)) {
      const auto low = escaped_unit(stored.substr(escape_length));
      if (is_surrogate(low, 0xdc00)) code = 0x10000 + ((*code & 0x3ff) << 10) + (*low & 0x3ff);
      length *= 2;
    }
    if (!code || !utf8proc_codepoint_valid(static_cast<utf8proc_int32_t>(*code))) {
      code = '_';
      length = 1;
    }
    std::array<utf8proc_uint8_t, 4> bytes{};
    const auto count = utf8proc_encode_char(static_cast<utf8proc_int32_t>(*code), bytes.data());
    out.append(bytes.begin(), bytes.begin() + count);
    stored.remove_prefix(length);
  }
  out += stored;
}

}  // namespace certus
