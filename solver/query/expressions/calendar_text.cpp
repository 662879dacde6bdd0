// The members of calendar.hpp that read and write text.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <vector>

#include "solver/files/utf8.hpp"
#include "solver/query/expressions/calendar.hpp"
#include "solver/query/expressions/decimal.hpp"

namespace certus {
namespace {

/// Its members consume the start of `rest`.
struct TimeReader {
  std::string_view rest;

  bool take(char symbol) {
    if (!rest.starts_with(symbol)) return false;
    rest.remove_prefix(1);
    return true;
  }

  template <class Test>
  std::string_view take_while(const Test& test) {
    const auto taken = rest.substr(0, std::ranges::find_if_not(rest, test) - rest.begin());
    rest.remove_prefix(taken.size());
    return taken;
  }

  void skip_spaces() {
    take_while([](char byte) { return byte == ' '; });
  }

  std::optional<std::int64_t> number(std::size_t min_digits, std::size_t max_digits) {
    std::int64_t value = 0;
    std::size_t count = 0;
    for (; count < std::min(max_digits, rest.size()) && is_digit(rest[count]); ++count) {
      value = value * 10 + (rest[count] - '0');
    }
    rest.remove_prefix(count);
    return count >= min_digits ? std::optional(value) : std::nullopt;
  }

  std::optional<Date> date() {
    const auto year = number(4, 4);
    if (!year || rest.empty()) return std::nullopt;
    const char separator = rest.front();
    const bool is_separated = take('-') || take('/');
    const auto month = number(is_separated ? 1 : 2, 2);
    if (!month || (is_separated && !take(separator))) return std::nullopt;
    const auto day = number(is_separated ? 1 : 2, 2);
    if (!day) return std::nullopt;
    return make_date({static_cast<int>(*year), static_cast<int>(*month), static_cast<int>(*day)});
  }

  /// H:MM or H:MM:SS.FFFFFF, in microseconds.
  std::optional<Int128> clock(std::size_t max_hour_digits) {
    const auto hours = number(1, max_hour_digits);
    if (!hours || !take(':')) return std::nullopt;
    const auto minutes = number(1, 2);
    const bool has_seconds = take(':');
    const auto seconds = has_seconds ? number(1, 2) : 0;
    if (!minutes || !seconds || *minutes > 59 || *seconds > 60) return std::nullopt;
    Int128 fraction = 0;
    if (has_seconds && take('.')) {
      const std::string digits = "0." + std::string(take_while(is_digit).substr(0, 7));
      fraction = rescale(*parse_decimal(digits), 6).units;
    }
    return ((Int128{*hours} * 60 + *minutes) * 60 + *seconds) * microseconds_per_second + fraction;
  }

  /// In microseconds east of Greenwich; 0 if none stands here.
  std::optional<std::int64_t> zone_offset() {
    skip_spaces();
    if (rest == "Z" || rest == "UTC") rest = {};
    if (rest.empty()) return 0;
    const bool is_west = take('-');
    if (!is_west && !take('+')) return std::nullopt;
    const auto hours = number(1, 2);
    const auto minutes = take(':') || !rest.empty() ? number(2, 2) : 0;
    const auto seconds = take(':') ? number(2, 2) : 0;
    if (!hours || !minutes || !seconds || *hours > 15 || *minutes > 59 || *seconds > 59) {
      return std::nullopt;
    }
    return ((*hours * 60 + *minutes) * 60 + *seconds) * (is_west ? -1 : 1) *
           microseconds_per_second;
  }
};

struct IntervalSum {
  Int128 months = 0;
  Int128 days = 0;
  Int128 microseconds = 0;

  /// As in PostgreSQL, a fraction of a year is rounded to months, and other fractions spill over.
  bool add(const Decimal& amount, std::string_view field) {
    struct Unit {
      std::string_view field;
      std::int64_t months, days, microseconds;
    };
    static constexpr std::array<Unit, 12> units{{{"millennium", 12'000, 0, 0},
                                                 {"century", 1200, 0, 0},
                                                 {"decade", 120, 0, 0},
                                                 {"year", 12, 0, 0},
                                                 {"month", 1, 0, 0},
                                                 {"week", 0, 7, 0},
                                                 {"day", 0, 1, 0},
                                                 {"hour", 0, 0, 3'600'000'000},
                                                 {"minute", 0, 0, 60'000'000},
                                                 {"second", 0, 0, 1'000'000},
                                                 {"millisecond", 0, 0, 1000},
                                                 {"microsecond", 0, 0, 1}}};
    const auto* unit = std::ranges::find(units, field, &Unit::field);
    if (unit == units.end()) return false;
    const Decimal in_months = amount * Decimal{unit->months};
    const bool spills = field == "month";
    const Decimal whole_months =
        rescale(in_months, 0, spills ? Rounding::toward_zero : Rounding::half_away);
    const Decimal in_days =
        spills ? (in_months - whole_months) * Decimal{30} : amount * Decimal{unit->days};
    const Decimal whole_days = rescale(in_days, 0, Rounding::toward_zero);
    const Decimal time = (in_days - whole_days) * Decimal{microseconds_per_day} +
                         amount * Decimal{unit->microseconds};
    months += whole_months.units;
    days += whole_days.units;
    microseconds += rescale(time, 0).units;
    return true;
  }
};

std::string clock_text(Int128 microseconds) {
  const auto seconds = static_cast<std::int64_t>(microseconds / microseconds_per_second);
  const auto fraction = static_cast<int>(microseconds % microseconds_per_second);
  std::string text =
      fmt::format("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
  if (fraction == 0) return text;
  text += fmt::format(".{:06}", fraction);
  return text.erase(text.find_last_not_of('0') + 1);
}

}  // namespace

std::optional<Date> parse_date(std::string_view text) {
  TimeReader in{text};
  const auto date = in.date();
  return in.rest.empty() ? date : std::nullopt;
}

std::optional<Timestamp> parse_timestamp(std::string_view text, bool has_zone) {
  TimeReader in{text};
  const auto date = in.date();
  if (!date) return std::nullopt;
  if (in.rest.empty()) return midnight(*date);
  if (!in.take(' ') && !in.take('T')) return std::nullopt;
  const auto time = in.clock(2);
  const auto offset = has_zone ? in.zone_offset() : 0;
  if (!time || *time > microseconds_per_day || !offset || !in.rest.empty()) return std::nullopt;
  const Timestamp timestamp{midnight(*date).microseconds + static_cast<std::int64_t>(*time) -
                            *offset};
  return make_date(civil_date(date_of(timestamp))) ? std::optional(timestamp) : std::nullopt;
}

std::optional<Interval> parse_interval(std::string_view text, std::string_view bare_unit) {
  constexpr std::size_t max_amount_length = 20;
  TimeReader in{text};
  IntervalSum sum;
  std::vector<std::string_view> fields;
  in.take('@');
  for (in.skip_spaces(); !in.rest.empty() && in.rest != "ago"; in.skip_spaces()) {
    const bool is_negative = in.take('-');
    if (!is_negative) in.take('+');
    TimeReader as_clock = in;
    if (const auto time = as_clock.clock(12)) {
      in = as_clock;
      sum.microseconds += is_negative ? -*time : *time;
      fields.insert(fields.end(), {"hour", "minute", "second"});
    } else {
      const auto digits = in.take_while([](char byte) { return is_digit(byte) || byte == '.'; });
      const auto amount = digits.size() <= max_amount_length ? parse_decimal(digits) : std::nullopt;
      in.skip_spaces();
      fields.push_back(in.rest.empty() ? bare_unit : field_name(in.take_while(is_letter)));
      if (!amount || !sum.add(is_negative ? -*amount : *amount, fields.back())) return std::nullopt;
    }
    std::ranges::sort(fields);
    if (std::ranges::adjacent_find(fields) != fields.end()) return std::nullopt;
  }
  if (fields.empty()) return std::nullopt;
  const int sign = in.rest.empty() ? 1 : -1;
  try {
    return make_interval(sign * sum.months, sign * sum.days, sign * sum.microseconds);
  } catch (const EvaluationError&) {
    return std::nullopt;
  }
}

std::string date_text(Date date) {
  const auto [year, month, day] = civil_date(date);
  const auto digit = [](int number) { return static_cast<char>('0' + number % 10); };
  return {digit(year / 1000),
          digit(year / 100),
          digit(year / 10),
          digit(year),
          '-',
          digit(month / 10),
          digit(month),
          '-',
          digit(day / 10),
          digit(day)};
}

std::string timestamp_text(Timestamp timestamp) {
  const Date date = date_of(timestamp);
  return date_text(date) + ' ' + clock_text(timestamp.microseconds - midnight(date).microseconds);
}

std::string interval_text(const Interval& interval) {
  std::string text;
  bool follows_negative = false;
  const auto add = [&](int count, std::string_view unit) {
    if (count == 0) return;
    text +=
        fmt::format("{}{}{} {}{}", text.empty() ? "" : " ",
                    follows_negative && count > 0 ? "+" : "", count, unit, count == 1 ? "" : "s");
    follows_negative = count < 0;
  };
  add(interval.months / 12, "year");
  add(interval.months % 12, "mon");
  add(interval.days, "day");
  const Int128 time = interval.microseconds;
  if (time == 0 && !text.empty()) return text;
  if (!text.empty()) text += ' ';
  return text +
         (time < 0           ? "-"
          : follows_negative ? "+"
                             : "") +
         clock_text(time < 0 ? -time : time);
}

}  // namespace certus
