#pragma once

// Dates, timestamps and intervals. Arithmetic that leaves the years 1 to 9999 throws
// `EvaluationError`.

#include <optional>
#include <string>
#include <string_view>

#include "solver/model/value.hpp"

namespace certus {

inline constexpr std::int64_t microseconds_per_second = 1'000'000;
inline constexpr std::int64_t microseconds_per_day = 86'400 * microseconds_per_second;

struct CivilDate {
  int year = 1970;
  int month = 1;
  int day = 1;
};

/// None if there is no such day.
std::optional<Date> make_date(const CivilDate& civil);
CivilDate civil_date(Date date);
Date date_of(Timestamp timestamp);
inline Timestamp midnight(Date date) { return {date.days * microseconds_per_day}; }

/// 2026-12-31, 2026-1-5, 2026/12/31 or 20261231.
std::optional<Date> parse_date(std::string_view text);
/// A date, then perhaps a space or T and a time. With `has_zone`, perhaps Z or an offset too.
std::optional<Timestamp> parse_timestamp(std::string_view text, bool has_zone = false);
/// As in "1 year 2 mons -3 days 04:05:06". A last number without a unit counts `bare_unit`s.
std::optional<Interval> parse_interval(std::string_view text,
                                       std::string_view bare_unit = "second");

std::string date_text(Date date);
std::string timestamp_text(Timestamp timestamp);
std::string interval_text(const Interval& interval);

/// What orders intervals: the microseconds, with 30 days to a month.
Int128 interval_length(const Interval& interval);
/// Checks each field's range.
Interval make_interval(Int128 months, Int128 days, Int128 microseconds);
Date add_days(Date date, std::int64_t days);
Timestamp add_interval(Timestamp timestamp, const Interval& interval);

/// The name under which the next two know a field, as "year" for "YEARS"; empty if they do not.
std::string_view field_name(std::string_view written);
/// Of a date, timestamp or interval. These two throw if the type has no such field.
Decimal extract_field(std::string_view field, const Value& value);
Timestamp truncate_to_field(std::string_view field, Timestamp timestamp);

}  // namespace certus
