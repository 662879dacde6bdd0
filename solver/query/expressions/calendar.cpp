#include "solver/query/expressions/calendar.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <limits>

#include "solver/files/utf8.hpp"
#include "solver/query/expressions/decimal.hpp"

namespace certus {
namespace {

constexpr std::int64_t microseconds_per_minute = 60 * microseconds_per_second;
constexpr std::int64_t microseconds_per_hour = 60 * microseconds_per_minute;

/// Monday is 1.
int iso_weekday(Date date) { return (date.days % 7 + 10) % 7 + 1; }
int day_of_year(Date date) { return date.days - make_date({civil_date(date).year})->days + 1; }
/// A week belongs to the year of its Thursday.
Date thursday_of(Date date) { return {date.days + 4 - iso_weekday(date)}; }

[[noreturn]] void fail_for_field(std::string_view field, const char* type) {
  throw EvaluationError("unit \"" + std::string(field) + "\" not supported for type " + type);
}

std::optional<Decimal> clock_field(std::string_view field, std::int64_t microseconds) {
  if (field == "hour") return Decimal{microseconds / microseconds_per_hour};
  if (field == "minute") return Decimal{microseconds / microseconds_per_minute % 60};
  const std::int64_t in_minute = microseconds % microseconds_per_minute;
  if (field == "second") return Decimal{in_minute, 6};
  if (field == "millisecond") return Decimal{in_minute, 3};
  if (field == "microsecond") return Decimal{in_minute};
  return std::nullopt;
}

std::optional<int> date_field(std::string_view field, Date date) {
  const CivilDate civil = civil_date(date);
  if (field == "year") return civil.year;
  if (field == "month") return civil.month;
  if (field == "day") return civil.day;
  if (field == "quarter") return (civil.month + 2) / 3;
  if (field == "dow") return iso_weekday(date) % 7;
  if (field == "isodow") return iso_weekday(date);
  if (field == "doy") return day_of_year(date);
  if (field == "week") return (day_of_year(thursday_of(date)) + 6) / 7;
  if (field == "isoyear") return civil_date(thursday_of(date)).year;
  if (field == "decade") return civil.year / 10;
  if (field == "century") return (civil.year + 99) / 100;
  if (field == "millennium") return (civil.year + 999) / 1000;
  return std::nullopt;
}

Decimal interval_field(std::string_view field, const Interval& interval) {
  if (const auto part = clock_field(field, interval.microseconds)) return *part;
  const int years = interval.months / 12;
  const int months = interval.months % 12;
  if (field == "day") return {interval.days};
  if (field == "month") return {months};
  if (field == "quarter") return {months / 3 + 1};
  if (field == "year") return {years};
  if (field == "decade") return {years / 10};
  if (field == "century") return {years / 100};
  if (field == "millennium") return {years / 1000};
  if (field != "epoch") fail_for_field(field, "interval");
  // Here alone a year has 365.25 days.
  return {interval_length(interval) + Int128{years} * 21 * (microseconds_per_day / 4), 6};
}

Timestamp checked_timestamp(Int128 microseconds) {
  if (microseconds < midnight(*make_date({1, 1, 1})).microseconds ||
      microseconds >= midnight(*make_date({9999, 12, 31})).microseconds + microseconds_per_day) {
    throw EvaluationError("timestamp out of range");
  }
  return {static_cast<std::int64_t>(microseconds)};
}

}  // namespace

std::optional<Date> make_date(const CivilDate& civil) {
  if (civil.year < 1 || civil.year > 9999 || civil.month < 1 || civil.month > 12 || civil.day < 1 ||
      civil.day > 31) {
    return std::nullopt;
  }
  const auto day = std::chrono::year(civil.year) / civil.month / civil.day;
  if (!day.ok()) return std::nullopt;
  return Date{static_cast<std::int32_t>(std::chrono::sys_days(day).time_since_epoch().count())};
}

CivilDate civil_date(Date date) {
  const std::chrono::year_month_day day{std::chrono::sys_days(std::chrono::days(date.days))};
  return {static_cast<int>(day.year()), static_cast<int>(static_cast<unsigned>(day.month())),
          static_cast<int>(static_cast<unsigned>(day.day()))};
}

Date date_of(Timestamp timestamp) {
  const bool rounds_up = timestamp.microseconds % microseconds_per_day < 0;
  return {static_cast<std::int32_t>(timestamp.microseconds / microseconds_per_day -
                                    (rounds_up ? 1 : 0))};
}

Int128 interval_length(const Interval& interval) {
  return (Int128{interval.months} * 30 + interval.days) * microseconds_per_day +
         interval.microseconds;
}

Interval make_interval(Int128 months, Int128 days, Int128 microseconds) {
  const Interval interval{static_cast<std::int32_t>(months), static_cast<std::int32_t>(days),
                          static_cast<std::int64_t>(microseconds)};
  // The canonical spelling counts the whole length in days, and must be an interval too.
  const Int128 all_days = interval_length(interval) / microseconds_per_day;
  if (interval.months != months || interval.days != days || interval.microseconds != microseconds ||
      all_days != static_cast<std::int32_t>(all_days)) {
    throw EvaluationError("interval out of range");
  }
  return interval;
}

Date add_days(Date date, std::int64_t days) {
  const Int128 sum = Int128{date.days} + days;
  if (sum < make_date({1, 1, 1})->days || sum > make_date({9999, 12, 31})->days) {
    throw EvaluationError("date out of range");
  }
  return {static_cast<std::int32_t>(sum)};
}

Timestamp add_interval(Timestamp timestamp, const Interval& interval) {
  const Date start = date_of(timestamp);
  CivilDate civil = civil_date(start);
  const std::int64_t months = std::int64_t{civil.year} * 12 + civil.month - 1 + interval.months;
  if (months < 12 || months >= 12 * 10'000) throw EvaluationError("timestamp out of range");
  civil.year = static_cast<int>(months / 12);
  civil.month = static_cast<int>(months % 12) + 1;
  while (!make_date(civil)) --civil.day;
  const Int128 days = Int128{make_date(civil)->days} - start.days + interval.days;
  return checked_timestamp(timestamp.microseconds + days * microseconds_per_day +
                           interval.microseconds);
}

std::string_view field_name(std::string_view written) {
  using Spelling = std::pair<std::string_view, std::string_view>;
  static constexpr std::array<Spelling, 18> spellings{{
      {"microsecond", " us usec usecs "},
      {"millisecond", " ms msec msecs "},
      {"second", " s sec secs "},
      {"minute", " m min mins "},
      {"hour", " h hr hrs "},
      {"day", " d "},
      {"week", " w "},
      {"month", " mon mons "},
      {"quarter", " qtr "},
      {"year", " y yr yrs "},
      {"decade", ""},
      {"century", " centuries "},
      {"millennium", " millennia "},
      {"dow", ""},
      {"isodow", ""},
      {"doy", ""},
      {"isoyear", ""},
      {"epoch", ""},
  }};
  if (written.empty() || !std::ranges::all_of(written, is_letter)) return {};
  const std::string word = lower_case(written);
  for (const auto& [name, others] : spellings) {
    if (word == name || word == std::string(name) + 's') return name;
    if (others.find(' ' + word + ' ') != std::string_view::npos) return name;
  }
  return {};
}

Decimal extract_field(std::string_view field, const Value& value) {
  if (const auto* interval = std::get_if<Interval>(&value)) return interval_field(field, *interval);
  if (const auto* date = std::get_if<Date>(&value)) {
    if (field == "epoch") return {Int128{date->days} * 86'400};
    if (const auto part = date_field(field, *date)) return {*part};
    fail_for_field(field, "date");
  }
  const Timestamp timestamp = std::get<Timestamp>(value);
  const Date date = date_of(timestamp);
  if (field == "epoch") return {timestamp.microseconds, 6};
  if (const auto part = date_field(field, date)) return {*part};
  const auto part = clock_field(field, timestamp.microseconds - midnight(date).microseconds);
  if (!part) fail_for_field(field, "timestamp");
  return *part;
}

Timestamp truncate_to_field(std::string_view field, Timestamp timestamp) {
  const Date date = date_of(timestamp);
  const auto in_steps_of = [&](std::int64_t step) {
    const std::int64_t time = timestamp.microseconds - midnight(date).microseconds;
    return Timestamp{timestamp.microseconds - time % step};
  };
  const auto start_of = [](int year, int month) {
    const auto first = make_date({year, month});
    if (!first) throw EvaluationError("timestamp out of range");
    return midnight(*first);
  };
  const auto [year, month, day] = civil_date(date);
  if (field == "microsecond") return timestamp;
  if (field == "millisecond") return in_steps_of(1000);
  if (field == "second") return in_steps_of(microseconds_per_second);
  if (field == "minute") return in_steps_of(microseconds_per_minute);
  if (field == "hour") return in_steps_of(microseconds_per_hour);
  if (field == "day") return midnight(date);
  if (field == "week") return midnight({date.days + 1 - iso_weekday(date)});
  if (field == "month") return start_of(year, month);
  if (field == "quarter") return start_of(year, month - (month - 1) % 3);
  if (field == "year") return start_of(year, 1);
  if (field == "decade") return start_of(year - year % 10, 1);
  if (field == "century") return start_of(year - (year - 1) % 100, 1);
  if (field == "millennium") return start_of(year - (year - 1) % 1000, 1);
  fail_for_field(field, "timestamp");
}

}  // namespace certus
