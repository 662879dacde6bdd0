#pragma once

// SQL's types and values. solver/query/expressions/ reads, compares and computes with them.

#include <cstdint>
#include <optional>
#include <string>
#include <variant>

namespace certus {

__extension__ using Int128 = __int128;

enum class TypeKind : std::uint8_t {
  /// Of a bare NULL, or of a column about which a catalogue without data knows nothing.
  unknown,
  boolean,
  smallint,
  integer,
  bigint,
  decimal,
  text,
  date,
  timestamp,
  interval,
};

struct Type {
  TypeKind kind = TypeKind::text;
  /// Of a decimal: the digits after the point, if all values show the same number of them.
  std::optional<std::int16_t> scale{};
  /// Of a decimal with a scale: the most digits in all. Of a text: the n of char(n), whose values
  /// are held without their trailing spaces. 0 for neither.
  std::int32_t length = 0;
  /// Of a timestamp: its texts may name an offset, and its values are in UTC.
  bool has_zone = false;

  [[nodiscard]] bool is_integer() const {
    return kind >= TypeKind::smallint && kind <= TypeKind::bigint;
  }
  [[nodiscard]] bool is_number() const { return is_integer() || kind == TypeKind::decimal; }
  bool operator==(const Type&) const = default;
};

/// The exact number `units / 10^scale`. As in PostgreSQL, it remembers its trailing zeros.
struct Decimal {
  /// Below 10^37 in size; 0 if `wide_units` is in use.
  Int128 units = 0;
  /// Never negative.
  std::int32_t scale = 0;
  /// Larger units, as a sign and digits; otherwise empty.
  std::string wide_units{};
  bool operator==(const Decimal&) const = default;
};

struct Date {
  /// Since 1970-01-01. Dates and timestamps lie in the years 1 to 9999.
  std::int32_t days = 0;
  bool operator==(const Date&) const = default;
};

struct Timestamp {
  /// Since 1970-01-01 00:00:00.
  std::int64_t microseconds = 0;
  bool operator==(const Timestamp&) const = default;
};

struct Interval {
  std::int32_t months = 0;
  std::int32_t days = 0;
  std::int64_t microseconds = 0;
  bool operator==(const Interval&) const = default;
};

/// The first alternative is NULL, and integers of all widths are `std::int64_t`.
/// `==` tells 2.0 from 2; `compare_values` does not.
using Value = std::variant<std::monostate, bool, std::int64_t, Decimal, std::string, Date,
                           Timestamp, Interval>;

inline bool is_null(const Value& value) { return value.index() == 0; }

}  // namespace certus
