#include "solver/ranges/rows/amount.hpp"

#include <algorithm>
#include <array>
#include <cstdint>

#include "solver/base/assert.hpp"
#include "solver/base/powers_of_ten.hpp"
#include "solver/query/expressions/decimal.hpp"
#include "solver/query/expressions/values.hpp"

namespace certus {
namespace {

constexpr int word_digits = 18;

[[noreturn]] void refuse_overflow() {
  throw InputError(
      "overflow: an aggregate needs more than 37 digits, counting those after the point; scale its "
      "argument down or round it");
}

}  // namespace

Weight checked_sum(Weight a, Weight b) {
  if (magnitude(a + b) >= max_total_weight) refuse_overflow();
  return a + b;
}

Weight checked_product(Weight a, Weight factor) {
  CERTUS_ASSERT(factor > 0);
  const bool is_small = (magnitude(a) | factor) >> 61 == 0;
  if (!is_small && magnitude(a) > (max_total_weight - 1) / factor) refuse_overflow();
  return a * factor;
}

Amount Amount::parse(std::string_view text) {
  const bool is_negative = text.starts_with('-');
  const bool fits_word = text.size() <= word_digits;
  Amount amount;
  std::int64_t word = 0;
  for (std::size_t i = is_negative ? 1 : 0; i < text.size(); ++i) {
    CERTUS_ASSERT(text[i] == '.' || (text[i] >= '0' && text[i] <= '9'));
    if (text[i] == '.') {
      amount.scale = static_cast<int>(text.size() - i - 1);
    } else if (fits_word) {
      word = 10 * word + (text[i] - '0');
    } else {
      amount.units = checked_sum(checked_product(amount.units, 10), text[i] - '0');
    }
  }
  if (fits_word) amount.units = word;
  if (is_negative) amount.units = -amount.units;
  return amount;
}

Amount Amount::times(Weight count) const {
  return {count == 1 ? units : checked_product(units, count), scale};
}

Weight Amount::units_at(int wanted_scale) const {
  CERTUS_ASSERT(wanted_scale >= scale);
  Weight scaled = units;
  for (int missing = wanted_scale - scale; missing > 0; missing -= word_digits) {
    scaled = checked_product(scaled, powers_of_ten[std::min(missing, word_digits)]);
  }
  return scaled;
}

void Amount::operator+=(const Amount& other) {
  const int common = std::max(scale, other.scale);
  units = checked_sum(units_at(common), other.units_at(common));
  scale = common;
}

std::string Amount::text() const { return canonical_text(make_decimal(units, scale)); }

}  // namespace certus
