#pragma once

#include <string>
#include <string_view>

#include "solver/ranges/optimise/weighted_sum.hpp"

namespace certus {

/// The exact number `units / 10^scale`. Whatever would take its units beyond 37 digits throws
/// `InputError`.
struct Amount {
  Weight units = 0;
  int scale = 0;

  /// Requires the canonical spelling of a number.
  static Amount parse(std::string_view text);

  [[nodiscard]] Amount times(Weight count) const;
  /// Requires a scale that is not smaller.
  [[nodiscard]] Weight units_at(int wanted_scale) const;
  void operator+=(const Amount& other);
  /// The canonical spelling.
  [[nodiscard]] std::string text() const;
};

Weight checked_sum(Weight a, Weight b);
/// Requires a positive `factor`.
Weight checked_product(Weight a, Weight factor);

}  // namespace certus
