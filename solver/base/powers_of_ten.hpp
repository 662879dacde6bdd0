#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace certus {

/// From the exponent 0 up to `Highest`.
template <class Number, std::size_t Highest>
inline constexpr auto powers_of_ten_up_to = [] {
  std::array<Number, Highest + 1> powers{1};
  for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = 10 * powers[i - 1];
  return powers;
}();

/// All that fit a machine number.
inline constexpr const auto& powers_of_ten = powers_of_ten_up_to<std::int64_t, 18>;

}  // namespace certus
