// Each reading, such as "a decimal with a comma", fits a column until a cell refutes it. The type
// is the narrowest that is left; two spellings that are left matter only if they differ on some
// cell.

#include "solver/sources/columns/column_profile.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <tuple>

#include "solver/files/utf8.hpp"
#include "solver/query/atoms/scanner.hpp"
#include "solver/query/expressions/calendar.hpp"
#include "solver/query/expressions/values.hpp"

namespace certus {
namespace {

/// Longer fractions come from floating point, and padding the other values to them would not help.
constexpr std::size_t widest_padded_scale = 8;

bool precedes(const NotedCell& left, const NotedCell& right) {
  return std::tie(left.part, left.line) < std::tie(right.part, right.line);
}

void keep_earlier(std::optional<NotedCell>& kept, const std::optional<NotedCell>& other) {
  if (other && (!kept || precedes(*other, *kept))) kept = other;
}

std::string shown_as(const NotedCell& cell, const Type& type, Spelling spelling) {
  const auto value = read_spelled(cell.text, type, spelling);
  return value ? canonical_text(*value) : cell.text;
}

}  // namespace

std::string unfit_cell_cause(std::string_view text, const Type& type) {
  return fmt::format("is no {}; {}, and otherwise --type gives the column another type",
                     type_name(type), null_advice(text));
}

std::optional<Value> ColumnFormat::read(std::string_view text) const {
  if (basis == Basis::declared) return parse_value(trimmed(text), type);
  if (basis == Basis::sample) {
    using Profile = ColumnProfile;
    const bool has_comma = spelling.decimal_mark == ',';
    const int order = spelling.date_order == DateOrder::month_first ? 1 : 0;
    Profile cell;
    cell.fitting_ = 1U << (type.is_integer()                  ? Profile::integer
                           : type.is_number()                 ? Profile::point + (has_comma ? 1 : 0)
                           : type.kind == TypeKind::date      ? Profile::day_first + order
                           : type.kind == TypeKind::timestamp ? Profile::day_first_time + order
                                                              : Profile::boolean);
    cell.add(text, 0, 0);
    const bool is_wider =
        type.scale && (cell.has_exponent_ || cell.widest_scale_[has_comma ? 1 : 0] >
                                                 static_cast<std::size_t>(*type.scale));
    if (cell.is_final() || cell.null_marker_ || is_wider || (cell.has_zone_ && !type.has_zone)) {
      return std::nullopt;
    }
  }
  return type.kind == TypeKind::unknown ? std::nullopt : read_spelled(text, type, spelling);
}

unsigned ColumnProfile::read_as_number(std::string_view text, bool& differ) {
  unsigned readings = 0;
  std::array<std::optional<std::string>, 2> numbers;
  for (const Reading reading : {point, comma}) {
    if (!fits(reading) && !(reading == point && fits(integer))) continue;
    const auto& number = numbers[reading - point] =
        standard_number(text, reading == point ? '.' : ',');
    if (!number) continue;
    readings |= 1U << reading;
    const std::size_t mark = std::min(number->find('.'), number->size() - 1);
    widest_scale_[reading - point] =
        std::max(widest_scale_[reading - point], number->size() - mark - 1);
    has_exponent_ |= number->find_first_of("eE") != std::string::npos;
  }
  if (numbers[0] && fits(integer) && text.find(',') == std::string_view::npos &&
      parse_value(*numbers[0], {TypeKind::bigint})) {
    readings |= 1U << integer;
  }
  has_comma_ |= text.find(',') != std::string_view::npos;
  differ = numbers[0] && numbers[1] && numbers[0] != numbers[1];
  return readings;
}

unsigned ColumnProfile::read_as_date(std::string_view text, bool& differ) {
  // PostgreSQL also reads 20261231, but that is a number here.
  const bool is_standard = text.size() > 4 && (text[4] == '-' || text[4] == '/') &&
                           is_digit(text[2]) && is_digit(text[1]);
  unsigned readings = 0;
  std::array<std::optional<Timestamp>, 2> times;
  for (const int order : {0, 1}) {
    const auto spelled = is_standard ? std::optional<std::string>(text)
                                     : standard_date(text, order == 0 ? DateOrder::day_first
                                                                      : DateOrder::month_first);
    if (!spelled || !(times[order] = parse_timestamp(*spelled, true))) continue;
    readings |= 1U << (day_first_time + order);
    if (parse_date(*spelled)) {
      readings |= 1U << (day_first + order);
    } else if (!parse_timestamp(*spelled, false)) {
      has_zone_ = true;
    }
    has_local_date_ |= !is_standard;
  }
  differ = times[0] && times[1] && times[0] != times[1];
  return readings;
}

unsigned ColumnProfile::read_as_declared(std::string_view text, bool& differ) const {
  const auto first = read_spelled(text, *declared_, {'.', DateOrder::day_first});
  const auto second = read_spelled(text, *declared_, {',', DateOrder::month_first});
  differ = first && second && std::is_neq(compare_values(*first, *second));
  const Reading reading = declared_->is_number() ? point : day_first;
  return (first ? 1U << reading : 0) | (second ? 2U << reading : 0);
}

void ColumnProfile::add(std::string_view text, std::size_t part, std::uint64_t line) {
  const auto noted = [&] { return NotedCell{part, line, std::string(text)}; };
  const std::string_view bare = trimmed(text);
  if (!declared_ && (bare.empty() || (!is_digit(bare.front()) && is_null_marker(bare)))) {
    if (!null_marker_) null_marker_ = noted();
    return;
  }
  has_value_ = true;
  bool differ = false;
  unsigned readings = 0;
  if (declared_) {
    readings = read_as_declared(bare, differ);
    has_comma_ |= bare.find(',') != std::string_view::npos;
  } else {
    if (fitting_ % (1U << day_first) != 0) readings = read_as_number(bare, differ);
    if (readings == 0 && fitting_ >> day_first != 0) readings = read_as_date(bare, differ);
    if (readings == 0 && (lower_case(bare) == "true" || lower_case(bare) == "false"))
      readings = 1U << boolean;
  }
  if (differ && !ambiguous_) ambiguous_ = noted();
  for (unsigned lost = fitting_ & ~readings; lost != 0; lost &= lost - 1) {
    misfits_[std::countr_zero(lost)] = noted();
  }
  fitting_ &= readings;
}

void ColumnProfile::merge(const ColumnProfile& other) {
  fitting_ &= other.fitting_;
  has_value_ |= other.has_value_;
  for (const int i : {0, 1}) widest_scale_[i] = std::max(widest_scale_[i], other.widest_scale_[i]);
  has_exponent_ |= other.has_exponent_;
  has_comma_ |= other.has_comma_;
  has_local_date_ |= other.has_local_date_;
  has_zone_ |= other.has_zone_;
  for (std::size_t i = 0; i < misfits_.size(); ++i) keep_earlier(misfits_[i], other.misfits_[i]);
  keep_earlier(ambiguous_, other.ambiguous_);
  keep_earlier(null_marker_, other.null_marker_);
}

std::optional<NotedCell> ColumnProfile::obstacle(const Type& wanted) const {
  const bool is_timely = wanted.kind == TypeKind::date || wanted.kind == TypeKind::timestamp;
  const Reading first = wanted.is_number() ? point
                        : declared_        ? day_first
                        : is_timely        ? day_first_time
                                           : boolean;
  const Reading second = first == boolean ? boolean : static_cast<Reading>(first + 1);
  if (fits(first) || fits(second)) return null_marker_;
  // The spelling that lasted longer is the one that was meant.
  return precedes(*misfits_[first], *misfits_[second]) ? misfits_[second] : misfits_[first];
}

ColumnProfile::Conclusion ColumnProfile::conclude_number(const LoadOptions& options) const {
  // Without any comma, groups of three digits between points are as likely an address.
  const bool takes_comma = fits(point) ? fits(comma) && options.decimal_mark == ','
                                       : has_comma_ || declared_ || options.decimal_mark == ',';
  if (!fits(point) && !takes_comma) return {.format = {}, .is_doubtful = true};
  Type type{fits(integer) ? TypeKind::bigint : TypeKind::decimal};
  if (const std::size_t scale = widest_scale_[takes_comma ? 1 : 0];
      !fits(integer) && !has_exponent_ && scale <= widest_padded_scale) {
    type.scale = static_cast<std::int16_t>(scale);
  }
  Conclusion conclusion{{declared_.value_or(type), {takes_comma ? ',' : '.'}}};
  conclusion.is_doubtful = fits(point) && fits(comma) && ambiguous_;
  if (!conclusion.is_doubtful || options.decimal_mark) return conclusion;
  const Type number{TypeKind::decimal};
  const std::string readings =
      fmt::format("{} (--decimal-mark .) or {} (--decimal-mark ,)",
                  shown_as(*ambiguous_, number, {'.'}), shown_as(*ambiguous_, number, {','}));
  // 1.234 alone is the standard spelling, and most columns with three decimals look so.
  if (has_comma_) {
    conclusion.error = {*ambiguous_, "could be " + readings};
  } else if (!declared_) {
    conclusion.warning = {*ambiguous_, fmt::format("could be {}; the first is taken", readings)};
  }
  return conclusion;
}

ColumnProfile::Conclusion ColumnProfile::conclude_date(const LoadOptions& options) const {
  const bool has_time = !fits(day_first) && !fits(month_first);
  const bool fits_days = fits(has_time ? day_first_time : day_first);
  const bool fits_months = fits(has_time ? month_first_time : month_first);
  const Type type{.kind = has_time ? TypeKind::timestamp : TypeKind::date, .has_zone = has_zone_};
  Conclusion conclusion{{declared_.value_or(type)}};
  if (!has_local_date_ && !declared_) return conclusion;
  conclusion.is_doubtful = fits_days && fits_months;
  conclusion.format.spelling.date_order = !fits_days ? DateOrder::month_first
                                          : !fits_months
                                              ? DateOrder::day_first
                                              : options.date_order.value_or(DateOrder::day_first);
  if (conclusion.is_doubtful && ambiguous_ && !options.date_order) {
    conclusion.error = {
        *ambiguous_,
        fmt::format("could be {} (--date-order dmy) or {} (--date-order mdy)",
                    shown_as(*ambiguous_, conclusion.format.type, {'.', DateOrder::day_first}),
                    shown_as(*ambiguous_, conclusion.format.type, {'.', DateOrder::month_first}))};
  }
  return conclusion;
}

ColumnProfile::Conclusion ColumnProfile::conclude(const LoadOptions& options) const {
  if (declared_ && is_final()) {
    const NotedCell cell = obstacle(*declared_).value();
    return {{*declared_}, Remark{cell, unfit_cell_cause(cell.text, *declared_)}};
  }
  if (is_final()) return {};
  if (!has_value_) {
    const Type type = declared_.value_or(Type{null_marker_ ? TypeKind::text : TypeKind::unknown});
    return {.format = {type}, .is_doubtful = true};
  }
  Conclusion conclusion = fits(point) || fits(comma) ? conclude_number(options)
                          : fits(boolean)            ? Conclusion{{{TypeKind::boolean}}}
                                                     : conclude_date(options);
  if (!null_marker_ || conclusion.format.type.kind == TypeKind::text) return conclusion;
  const Type& type = conclusion.format.type;
  return {.format = {},
          .warning = Remark{*null_marker_,
                            fmt::format("makes it text, though its other cells are {}s; {}",
                                        type.is_number() ? "number" : type_name({type.kind}),
                                        null_advice(null_marker_->text))},
          .is_doubtful = true};
}

}  // namespace certus
