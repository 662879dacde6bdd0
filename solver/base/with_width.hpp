#pragma once

#include <cstddef>
#include <type_traits>

namespace certus {

/// Passes the usual widths of a tuple as constants, so that the loops over it unroll.
template <class Work>
[[gnu::always_inline]] inline auto with_width(std::size_t width, const Work& work) {
  if (width == 1) return work(std::integral_constant<std::size_t, 1>());
  if (width == 2) return work(std::integral_constant<std::size_t, 2>());
  if (width == 3) return work(std::integral_constant<std::size_t, 3>());
  return work(width);
}

}  // namespace certus
