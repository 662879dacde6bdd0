#pragma once

// A workbook stores dates and times as numbers; only a cell's format tells them apart.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace certus {

struct NumberFormat {
  enum class Kind : std::uint8_t { number, date, timestamp, time, duration };

  Kind kind = Kind::number;
  /// Of a format such as 00000, which gives postal codes their leading zeros.
  std::uint8_t least_digits = 0;
};

NumberFormat built_in_format(std::size_t id);
/// Reads a code such as `yyyy\-mm\-dd` or `#,##0.00 "EUR"`.
NumberFormat custom_format(std::string_view code);

enum class DateSystem : std::uint8_t {
  /// Day 1 is 1900-01-01, and day 60 is a 29 February that never was.
  excel_1900,
  /// LibreOffice has no such day, and so differs before March 1900.
  proleptic_1900,
  /// Day 0 is 1904-01-01.
  from_1904,
};

/// A number with the 15 digits that spreadsheets keep, without an exponent, or a date or time in
/// ISO order. None if `stored` is no number.
std::optional<std::string> number_cell_text(std::string_view stored, NumberFormat format,
                                            DateSystem dates);
/// For a cell that stores its date as ISO 8601 text.
std::string date_cell_text(std::string_view stored, NumberFormat format);

/// Appends a stored string, in which `_x000D_` stands for a character that XML cannot hold.
void append_cell_string(std::string& out, std::string_view stored);

}  // namespace certus
