#pragma once

// Exact arithmetic, with the scales that PostgreSQL gives its results.

#include <compare>
#include <optional>
#include <string>
#include <string_view>

#include "certus/error.hpp"
#include "solver/model/value.hpp"

namespace certus {

inline Int128 magnitude(Int128 units) { return units < 0 ? -units : units; }

/// A division by zero, an overflow or a failed cast, in PostgreSQL's words.
class EvaluationError : public InputError {
 public:
  using InputError::InputError;
};

/// PostgreSQL's limits on the digits before and after the point. Beyond them, these functions
/// throw.
inline constexpr int max_whole_digits = 131'072;
inline constexpr int max_scale = 16'383;

/// Any `units` will do.
Decimal make_decimal(Int128 units, int scale = 0);
/// Requires a number.
Decimal to_decimal(const Value& number);
/// A sign, digits with or without a point, and an exponent.
std::optional<Decimal> parse_decimal(std::string_view text);
/// With all the digits of its scale.
std::string decimal_text(const Decimal& number);
/// Rounded half away from zero; none if it does not fit.
std::optional<std::int64_t> to_integer(const Decimal& number);

/// -1, 0 or 1.
int sign_of(const Decimal& number);
std::strong_ordering compare_decimals(const Decimal& left, const Decimal& right);

Decimal operator-(const Decimal& number);
Decimal operator+(const Decimal& left, const Decimal& right);
Decimal operator-(const Decimal& left, const Decimal& right);
Decimal operator*(const Decimal& left, const Decimal& right);
/// Rounded to at least 16 significant digits.
Decimal operator/(const Decimal& left, const Decimal& right);
Decimal operator%(const Decimal& left, const Decimal& right);
/// The whole part of the quotient.
Decimal whole_quotient(const Decimal& left, const Decimal& right);
Decimal square_root(const Decimal& number);
Decimal integer_power(const Decimal& base, std::int64_t exponent);

enum class Rounding : std::uint8_t { half_away, toward_zero, down, up };

/// With just `scale` digits after the point. A negative scale rounds to tens, hundreds and so on.
Decimal rescale(const Decimal& number, int scale, Rounding rounding = Rounding::half_away);

}  // namespace certus
