// Each operation first tries 128-bit units, and turns to GMP only if an operand or an intermediate
// result does not fit. The scales of results follow PostgreSQL 15, whose numbers have digits in
// base 10,000: that base shows in the scale of a quotient.

#include "solver/query/expressions/decimal.hpp"

#include <gmp.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstring>
#include <limits>

#include "solver/base/assert.hpp"
#include "solver/base/powers_of_ten.hpp"
#include "solver/files/utf8.hpp"

namespace certus {
namespace {

constexpr int narrow_digits = 37;
constexpr int significant_digits = 16;
constexpr int max_result_scale = 1000;

constexpr const auto& narrow_powers = powers_of_ten_up_to<Int128, narrow_digits>;

bool is_narrow(const Decimal& number) { return number.wide_units.empty(); }
bool fits_narrow(Int128 units) {
  return units < narrow_powers.back() && units > -narrow_powers.back();
}

std::string units_text(Int128 units) {
  if (units == static_cast<std::int64_t>(units)) {
    return std::to_string(static_cast<std::int64_t>(units));
  }
  std::string text;
  for (Int128 rest = units; rest != 0; rest /= 10) {
    text += static_cast<char>('0' + static_cast<int>(magnitude(rest % 10)));
  }
  if (units < 0) text += '-';
  return {text.rbegin(), text.rend()};
}

std::string unsigned_digits(const Decimal& number) {
  const std::string text = is_narrow(number) ? units_text(number.units) : number.wide_units;
  return text.substr(text.front() == '-' ? 1 : 0);
}

[[noreturn]] void fail_for_overflow() { throw EvaluationError("value overflows numeric format"); }

/// `digits` has no leading zero.
Decimal from_digits(bool is_negative, std::string_view digits, int scale) {
  if (static_cast<std::int64_t>(digits.size()) - scale > max_whole_digits) fail_for_overflow();
  if (digits.size() > narrow_digits) {
    return {0, scale, (is_negative ? "-" : "") + std::string(digits)};
  }
  Int128 units = 0;
  for (const char digit : digits) units = units * 10 + (digit - '0');
  return {is_negative ? -units : units, scale};
}

class WideInteger {
 public:
  WideInteger() { mpz_init(value_); }
  /// The units of `number`, times 10^shift.
  explicit WideInteger(const Decimal& number, int shift = 0) {
    CERTUS_ASSERT(shift >= 0);
    const std::string text = is_narrow(number) ? units_text(number.units) : number.wide_units;
    mpz_init_set_str(value_, (text + std::string(shift, '0')).c_str(), 10);
  }
  WideInteger(const WideInteger&) = delete;
  WideInteger& operator=(const WideInteger&) = delete;
  ~WideInteger() { mpz_clear(value_); }

  mpz_ptr get() { return value_; }

  Decimal with_scale(int scale) {
    std::string text(mpz_sizeinbase(value_, 10) + 2, '\0');
    mpz_get_str(text.data(), 10, value_);
    const bool is_negative = text.front() == '-';
    return from_digits(is_negative, text.c_str() + (is_negative ? 1 : 0), scale);
  }

 private:
  mpz_t value_;
};

/// The units times 10^shift, if that is narrow.
std::optional<Int128> shifted(const Decimal& number, int shift) {
  if (!is_narrow(number) || shift > narrow_digits) return std::nullopt;
  if (magnitude(number.units) >= narrow_powers[narrow_digits - shift]) return std::nullopt;
  return number.units * narrow_powers[shift];
}

/// The rounded quotient of the units, of which the dividend's are first multiplied by 10^shift.
Decimal divide_units(const Decimal& dividend, const Decimal& divisor, int shift, Rounding rounding,
                     int scale) {
  if (sign_of(divisor) == 0) throw EvaluationError("division by zero");
  const int sign = sign_of(dividend) * sign_of(divisor);
  const auto step_away = [&](bool is_half_or_more) {
    if (rounding == Rounding::half_away) return is_half_or_more;
    return rounding == (sign < 0 ? Rounding::down : Rounding::up);
  };
  const int up = std::max(shift, 0);
  const int down = std::max(-shift, 0);
  if (const auto top = shifted(dividend, up), bottom = shifted(divisor, down); top && bottom) {
    const Int128 rest = magnitude(*top % *bottom);
    const bool steps = rest != 0 && step_away(2 * rest >= magnitude(*bottom));
    return make_decimal(*top / *bottom + (steps ? sign : 0), scale);
  }
  WideInteger top(dividend, up);
  WideInteger bottom(divisor, down);
  WideInteger rest;
  mpz_tdiv_qr(top.get(), rest.get(), top.get(), bottom.get());
  mpz_mul_2exp(rest.get(), rest.get(), 1);
  if (mpz_size(rest.get()) != 0 && step_away(mpz_cmpabs(rest.get(), bottom.get()) >= 0)) {
    (sign < 0 ? mpz_sub_ui : mpz_add_ui)(top.get(), top.get(), 1);
  }
  return top.with_scale(scale);
}

/// The first digit in base 10,000, and the power of that base which it counts.
struct LeadingDigit {
  int weight = 0;
  int digit = 0;
};

LeadingDigit leading_digit(const Decimal& number) {
  if (sign_of(number) == 0) return {};
  const std::string digits = unsigned_digits(number) + "000";
  const int exponent = static_cast<int>(digits.size()) - 4 - number.scale;
  LeadingDigit leading{.weight = exponent >> 2};
  std::from_chars(digits.data(), digits.data() + (exponent & 3) + 1, leading.digit);
  return leading;
}

Decimal rounded_quotient(const Decimal& left, const Decimal& right, int scale, Rounding rounding) {
  return divide_units(left, right, scale - left.scale + right.scale, rounding, scale);
}

}  // namespace

Decimal make_decimal(Int128 units, int scale) {
  return fits_narrow(units) ? Decimal{units, scale} : Decimal{0, scale, units_text(units)};
}

Decimal to_decimal(const Value& number) {
  const auto* integer = std::get_if<std::int64_t>(&number);
  return integer != nullptr ? Decimal{*integer} : std::get<Decimal>(number);
}

std::optional<Decimal> parse_decimal(std::string_view text) {
  const bool is_negative = text.starts_with('-');
  if (is_negative || text.starts_with('+')) text.remove_prefix(1);
  std::string digits;
  std::int64_t scale = 0;
  bool has_point = false;
  bool has_digit = false;
  for (; !text.empty() && (text.front() | 0x20) != 'e'; text.remove_prefix(1)) {
    if (text.front() == '.' && !has_point) {
      has_point = true;
      continue;
    }
    if (!is_digit(text.front())) return std::nullopt;
    if (!digits.empty() || text.front() != '0') digits += text.front();
    has_digit = true;
    scale += has_point ? 1 : 0;
  }
  if (!has_digit) return std::nullopt;
  if (!text.empty()) {
    text.remove_prefix(text.size() > 2 && text[1] == '+' && is_digit(text[2]) ? 2 : 1);
    int exponent = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), exponent);
    if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
    scale -= exponent;
  }
  if (scale > max_scale || static_cast<std::int64_t>(digits.size()) - scale > max_whole_digits) {
    return std::nullopt;
  }
  if (scale < 0 && !digits.empty()) digits.append(-scale, '0');
  return from_digits(is_negative, digits, static_cast<int>(std::max<std::int64_t>(scale, 0)));
}

std::string decimal_text(const Decimal& number) {
  std::string text = unsigned_digits(number);
  const auto scale = static_cast<std::size_t>(number.scale);
  if (text.size() <= scale) text.insert(0, scale + 1 - text.size(), '0');
  if (scale > 0) text.insert(text.size() - scale, 1, '.');
  return sign_of(number) < 0 ? '-' + text : text;
}

std::optional<std::int64_t> to_integer(const Decimal& number) {
  const Decimal whole = rescale(number, 0);
  const auto integer = static_cast<std::int64_t>(whole.units);
  return is_narrow(whole) && integer == whole.units ? std::optional(integer) : std::nullopt;
}

int sign_of(const Decimal& number) {
  if (!is_narrow(number)) return number.wide_units.front() == '-' ? -1 : 1;
  return number.units < 0 ? -1 : number.units > 0 ? 1 : 0;
}

std::strong_ordering compare_decimals(const Decimal& left, const Decimal& right) {
  const int scale = std::max(left.scale, right.scale);
  const auto first = shifted(left, scale - left.scale);
  const auto second = shifted(right, scale - right.scale);
  if (first && second) return *first <=> *second;
  return mpz_cmp(WideInteger(left, scale - left.scale).get(),
                 WideInteger(right, scale - right.scale).get()) <=> 0;
}

Decimal operator-(const Decimal& number) {
  if (is_narrow(number)) return {-number.units, number.scale};
  return from_digits(sign_of(number) > 0, unsigned_digits(number), number.scale);
}

Decimal operator+(const Decimal& left, const Decimal& right) {
  const int scale = std::max(left.scale, right.scale);
  const auto first = shifted(left, scale - left.scale);
  const auto second = shifted(right, scale - right.scale);
  if (first && second) return make_decimal(*first + *second, scale);
  WideInteger sum(left, scale - left.scale);
  mpz_add(sum.get(), sum.get(), WideInteger(right, scale - right.scale).get());
  return sum.with_scale(scale);
}

Decimal operator-(const Decimal& left, const Decimal& right) { return left + -right; }

Decimal operator*(const Decimal& left, const Decimal& right) {
  const int scale = left.scale + right.scale;
  constexpr Int128 half_wide = std::numeric_limits<std::int64_t>::max();
  Decimal product;
  if (is_narrow(left) && is_narrow(right) && magnitude(left.units) <= half_wide &&
      magnitude(right.units) <= half_wide) {
    product = make_decimal(left.units * right.units, scale);
  } else {
    WideInteger units(left);
    mpz_mul(units.get(), units.get(), WideInteger(right).get());
    product = units.with_scale(scale);
  }
  return scale > max_scale ? rescale(product, max_scale) : product;
}

Decimal operator/(const Decimal& left, const Decimal& right) {
  const LeadingDigit top = leading_digit(left);
  const LeadingDigit bottom = leading_digit(right);
  const int weight = top.weight - bottom.weight - (top.digit <= bottom.digit ? 1 : 0);
  const int scale = std::max({significant_digits - 4 * weight, left.scale, right.scale});
  return rounded_quotient(left, right, std::min(scale, max_result_scale), Rounding::half_away);
}

Decimal operator%(const Decimal& left, const Decimal& right) {
  return left - whole_quotient(left, right) * right;
}

Decimal whole_quotient(const Decimal& left, const Decimal& right) {
  return rounded_quotient(left, right, 0, Rounding::toward_zero);
}

Decimal square_root(const Decimal& number) {
  if (sign_of(number) < 0) throw EvaluationError("cannot take square root of a negative number");
  const int whole_digits = 2 * leading_digit(number).weight + 1;
  const int scale =
      std::min(std::max(significant_digits - whole_digits, number.scale), max_result_scale);
  // One more digit, cut off, decides the rounding.
  WideInteger root(rescale(number, 2 * (scale + 1), Rounding::toward_zero));
  mpz_sqrt(root.get(), root.get());
  return rescale(root.with_scale(scale + 1), scale);
}

Decimal integer_power(const Decimal& base, std::int64_t exponent) {
  if (sign_of(base) == 0 && exponent < 0) {
    throw EvaluationError("zero raised to a negative power is undefined");
  }
  const Int128 times = magnitude(exponent);
  const Int128 width = std::max<Int128>(unsigned_digits(base).size(), base.scale);
  if (times * width > max_whole_digits) fail_for_overflow();
  WideInteger units(base);
  mpz_pow_ui(units.get(), units.get(), static_cast<unsigned long>(times));
  const Decimal exact = units.with_scale(static_cast<int>(times) * base.scale);
  const int scale = std::min(std::max(significant_digits, base.scale), max_result_scale);
  return exponent < 0 ? rounded_quotient({1}, exact, scale, Rounding::half_away)
                      : rescale(exact, scale);
}

Decimal rescale(const Decimal& number, int scale, Rounding rounding) {
  if (scale == number.scale) return number;
  const Decimal rounded = divide_units(number, {1}, scale - number.scale, rounding, scale);
  return scale >= 0 ? rounded : divide_units(rounded, {1}, -scale, rounding, 0);
}

}  // namespace certus
