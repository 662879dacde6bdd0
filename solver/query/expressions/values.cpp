#include "solver/query/expressions/values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <limits>

#include "solver/files/utf8.hpp"
#include "solver/query/expressions/calendar.hpp"
#include "solver/query/expressions/decimal.hpp"

namespace certus {
namespace {

constexpr int max_precision = 1000;

std::string_view without_blanks(std::string_view text) {
  constexpr std::string_view blanks = " \t\n\r\f\v";
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

std::optional<bool> parse_boolean(std::string_view text) {
  const std::string word = lower_case(text);
  const auto starts = [&](std::string_view full) {
    return !word.empty() && full.starts_with(word);
  };
  if (starts("true") || starts("yes") || word == "on" || word == "1") return true;
  if (starts("false") || starts("no") || word == "off" || word == "of" || word == "0") return false;
  return std::nullopt;
}

std::optional<std::int64_t> parse_whole(std::string_view text) {
  if (text.size() > 1 && text.front() == '+' && is_digit(text[1])) text.remove_prefix(1);
  std::int64_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return number;
}

template <class T>
std::optional<Value> as_value(const std::optional<T>& parsed) {
  return parsed ? std::optional<Value>(*parsed) : std::nullopt;
}

/// Of two canonical spellings of numbers.
std::strong_ordering compare_number_texts(std::string_view left, std::string_view right) {
  const bool is_negative = left.front() == '-';
  if (is_negative != (right.front() == '-')) return !is_negative <=> is_negative;
  if (is_negative) std::swap(left, right);
  const auto whole_length = [](std::string_view text) {
    return std::min(text.find('.'), text.size());
  };
  const auto by_length = whole_length(left) <=> whole_length(right);
  return std::is_neq(by_length) ? by_length : left <=> right;
}

std::optional<Type> plain_type(const std::string& name) {
  using Names = std::pair<TypeKind, std::string_view>;
  static constexpr std::array<Names, 9> names{{
      {TypeKind::boolean, "|boolean|bool|"},
      {TypeKind::smallint, "|smallint|int2|smallserial|serial2|"},
      {TypeKind::integer, "|integer|int|int4|serial|serial4|"},
      {TypeKind::bigint, "|bigint|int8|bigserial|serial8|"},
      {TypeKind::decimal,
       "|numeric|decimal|number|real|float|float4|float8|double|double precision|"},
      {TypeKind::text, "|text|string|varchar|character varying|char|character|bpchar|name|"},
      {TypeKind::date, "|date|"},
      {TypeKind::timestamp, "|timestamp|datetime|timestamp without time zone|"},
      {TypeKind::interval, "|interval|"},
  }};
  if (name == "timestamptz" || name == "timestamp with time zone") {
    return Type{.kind = TypeKind::timestamp, .has_zone = true};
  }
  if (name.find('|') != std::string::npos) return std::nullopt;
  for (const auto& [kind, spellings] : names) {
    if (spellings.find('|' + name + '|') != std::string_view::npos) return Type{kind};
  }
  return std::nullopt;
}

}  // namespace

std::string type_name(const Type& type) {
  switch (type.kind) {
    case TypeKind::unknown: return "unknown";
    case TypeKind::boolean: return "boolean";
    case TypeKind::smallint: return "smallint";
    case TypeKind::integer: return "integer";
    case TypeKind::bigint: return "bigint";
    case TypeKind::decimal:
      if (!type.scale) return "numeric";
      return fmt::format("numeric({},{})", type.length > 0 ? type.length : max_precision,
                         *type.scale);
    case TypeKind::text: return type.length > 0 ? fmt::format("char({})", type.length) : "text";
    case TypeKind::date: return "date";
    case TypeKind::timestamp: return type.has_zone ? "timestamptz" : "timestamp";
    case TypeKind::interval: return "interval";
  }
  return {};
}

std::optional<Type> parse_type(std::string_view name) {
  const std::size_t open = std::min(name.find('('), name.size());
  const std::string base = lower_case(without_blanks(name.substr(0, open)));
  std::optional<Type> type = plain_type(base);
  std::string_view modifiers = without_blanks(name.substr(open));
  if (!type || modifiers.empty()) return type;
  if (!modifiers.ends_with(')')) return std::nullopt;
  modifiers = modifiers.substr(1, modifiers.size() - 2);
  const std::size_t comma = modifiers.find(',');
  const auto length = parse_whole(without_blanks(modifiers.substr(0, comma)));
  const auto scale = comma == std::string_view::npos
                         ? 0
                         : parse_whole(without_blanks(modifiers.substr(comma + 1)));
  if (!length || !scale || *length < 0 || *length > 10 << 20) return std::nullopt;
  if (base == "numeric" || base == "decimal" || base == "number") {
    if (*length < 1 || *length > max_precision || *scale < 0 || *scale > max_scale) {
      return std::nullopt;
    }
    type->scale = static_cast<std::int16_t>(*scale);
    type->length = *length == max_precision ? 0 : static_cast<std::int32_t>(*length);
  } else if (base == "char" || base == "character" || base == "bpchar") {
    type->length = static_cast<std::int32_t>(*length);
  }
  return type;
}

bool fits_integer(Int128 number, TypeKind kind) {
  const int bits = kind == TypeKind::smallint ? 15 : kind == TypeKind::integer ? 31 : 63;
  return number >= -(Int128{1} << bits) && number < Int128{1} << bits;
}

std::optional<Decimal> fit_decimal(const Decimal& number, const Type& type) {
  if (!type.scale) return number;
  Decimal fitted = rescale(number, *type.scale);
  if (type.length == 0) return fitted;
  constexpr int narrow_length = 37;
  if (fitted.wide_units.empty()) {
    Int128 bound = 1;
    for (int i = std::min(type.length, narrow_length); i > 0; --i) bound *= 10;
    if (fitted.units >= bound || fitted.units <= -bound) return std::nullopt;
  } else if (std::ranges::count_if(fitted.wide_units, is_digit) > type.length) {
    return std::nullopt;
  }
  return fitted;
}

std::optional<Value> parse_value(std::string_view text, const Type& type) {
  if (type.kind == TypeKind::text || type.kind == TypeKind::unknown) {
    return std::string(type.length > 0 ? text.substr(0, text.find_last_not_of(' ') + 1) : text);
  }
  text = without_blanks(text);
  if (type.is_integer()) {
    const auto number = parse_whole(text);
    return number && fits_integer(*number, type.kind) ? as_value(number) : std::nullopt;
  }
  switch (type.kind) {
    case TypeKind::boolean: return as_value(parse_boolean(text));
    case TypeKind::decimal:
      try {
        const auto number = parse_decimal(text);
        return number ? as_value(fit_decimal(*number, type)) : std::nullopt;
      } catch (const EvaluationError&) {
        return std::nullopt;  // Rounding carried it past the widest number.
      }
    case TypeKind::date: {
      if (const auto date = parse_date(text)) return *date;
      // PostgreSQL passes over a time of day.
      const std::string_view day = text.substr(0, text.find_first_of(" T"));
      return parse_timestamp(text, true) ? as_value(parse_date(day)) : std::nullopt;
    }
    case TypeKind::timestamp: return as_value(parse_timestamp(text, type.has_zone));
    default: return as_value(parse_interval(text));
  }
}

std::string canonical_text(const Value& value) {
  if (const auto* number = std::get_if<Decimal>(&value)) {
    std::string text = decimal_text(*number);
    if (number->scale == 0) return text;
    text.erase(text.find_last_not_of('0') + 1);
    if (text.back() == '.') text.pop_back();
    return text;
  }
  if (const auto* interval = std::get_if<Interval>(&value)) {
    const Int128 length = interval_length(*interval);
    return interval_text(
        make_interval(0, length / microseconds_per_day, length % microseconds_per_day));
  }
  return printed_text(value, {});
}

std::string printed_text(const Value& value, const Type& type) {
  if (const auto* text = std::get_if<std::string>(&value)) return *text;
  if (const auto* integer = std::get_if<std::int64_t>(&value)) return std::to_string(*integer);
  if (const auto* number = std::get_if<Decimal>(&value)) {
    return decimal_text(rescale(*number, std::max<int>(number->scale, type.scale.value_or(0))));
  }
  if (const auto* date = std::get_if<Date>(&value)) return date_text(*date);
  if (const auto* truth = std::get_if<bool>(&value)) return *truth ? "t" : "f";
  if (const auto* interval = std::get_if<Interval>(&value)) return interval_text(*interval);
  return timestamp_text(std::get<Timestamp>(value)) + (type.has_zone ? "+00" : "");
}

void append_printed(std::string& out, std::string_view canonical, const Type& type) {
  out += canonical;
  if (type.has_zone) out += "+00";
  if (type.scale.value_or(0) == 0) return;
  const std::size_t point = canonical.find('.');
  if (point == std::string_view::npos) out += '.';
  const std::size_t shown = point == std::string_view::npos ? 0 : canonical.size() - point - 1;
  const auto scale = static_cast<std::size_t>(*type.scale);
  if (shown < scale) out.append(scale - shown, '0');
}

std::strong_ordering compare_values(const Value& left, const Value& right) {
  if (const auto* text = std::get_if<std::string>(&left)) {
    return text->compare(std::get<std::string>(right)) <=> 0;
  }
  if (const auto* date = std::get_if<Date>(&left)) return date->days <=> std::get<Date>(right).days;
  if (const auto* truth = std::get_if<bool>(&left)) return *truth <=> std::get<bool>(right);
  if (const auto* timestamp = std::get_if<Timestamp>(&left)) {
    return timestamp->microseconds <=> std::get<Timestamp>(right).microseconds;
  }
  if (const auto* interval = std::get_if<Interval>(&left)) {
    return interval_length(*interval) <=> interval_length(std::get<Interval>(right));
  }
  const auto* first = std::get_if<std::int64_t>(&left);
  const auto* second = std::get_if<std::int64_t>(&right);
  if (first != nullptr && second != nullptr) return *first <=> *second;
  return compare_decimals(to_decimal(left), to_decimal(right));
}

std::strong_ordering compare_canonical(std::string_view left, std::string_view right,
                                       const Type& type) {
  if (type.is_number()) return compare_number_texts(left, right);
  if (type.kind != TypeKind::interval) return left <=> right;
  return compare_values(parse_value(left, type).value(), parse_value(right, type).value());
}

}  // namespace certus
