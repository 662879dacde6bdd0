#pragma once

// Decimal digits, eight at a time in a machine word. Eight bytes must be readable from any digit.

#include <bit>
#include <cstdint>

#include "solver/model/packed_text.hpp"

namespace certus {

inline constexpr std::uint64_t zero_digits = 0x3030303030303030;

/// The digits as bytes from 0 to 9 at the word's end, and zeros before them. Requires 1 to 8.
inline std::uint64_t load_digits(const char* text, std::size_t count) {
  return (load_word(text) ^ zero_digits) << (64 - 8 * count);
}

inline bool are_digits(std::uint64_t digits) {
  return ((digits | (digits + 0x7676767676767676)) & 0x8080808080808080) == 0;
}

/// Each even byte becomes the number that it spells with the next.
inline std::uint64_t digit_pairs(std::uint64_t digits) {
  return (digits * 10 + (digits >> 8)) & 0x00ff00ff00ff00ff;
}

inline std::int64_t number_of(std::uint64_t digits) {
  const std::uint64_t fours = (digit_pairs(digits) * (1 + (100 << 16)) >> 16) & 0x0000ffff0000ffff;
  return static_cast<std::int64_t>(fours * (1 + (std::uint64_t{10'000} << 32)) >> 32);
}

/// Takes 1 to 18 digits.
inline bool parse_digits(const char* text, std::size_t count, std::int64_t& number) {
  if (count - 1 < 8) [[likely]] {
    const std::uint64_t digits = load_digits(text, count);
    number = number_of(digits);
    return are_digits(digits);
  }
  if (count - 1 >= 18) return false;
  number = 0;
  for (std::size_t step = (count - 1) % 8 + 1; count > 0; text += step, count -= step, step = 8) {
    const std::uint64_t digits = load_digits(text, step);
    if (!are_digits(digits)) return false;
    number = number * 100'000'000 + number_of(digits);
  }
  return true;
}

/// Refuses a spare zero in front.
inline bool parse_whole_part(const char* text, std::size_t count, std::int64_t& number) {
  return parse_digits(text, count, number) && (text[0] != '0' || count == 1);
}

inline constexpr std::uint64_t packed_number_limit = 100'000'000;

/// The packed text of a number below `packed_number_limit`.
inline TextWord pack_number(std::uint64_t number) {
  // Each step splits every group of digits in two; the products divide by 100 and by 10.
  const std::uint64_t fours = number / 10'000 | number % 10'000 << 32;
  const std::uint64_t hundreds = fours * 10'486 >> 20 & 0x0000007f0000007f;
  const std::uint64_t pairs = hundreds | (fours - 100 * hundreds) << 16;
  const std::uint64_t tens = pairs * 103 >> 10 & 0x000f000f000f000f;
  const std::uint64_t digits = tens | (pairs - 10 * tens) << 8;
  return (digits | zero_digits) >> (std::countr_zero(digits | std::uint64_t{1} << 56) & 56);
}

}  // namespace certus
