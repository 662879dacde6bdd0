#pragma once

#include <algorithm>
#include <cstdint>

#include "solver/base/budget.hpp"

namespace certus {

/// Counts the values that a search writes or compares, so that its outcome depends on no clock.
class StepCounter {
 public:
  /// `budget` must outlive the counter.
  StepCounter(const Budget& budget, std::uint64_t limit) : budget_(budget), limit_(limit) {}

  /// Throws `StepLimitReached` past the limit, and `LimitReached` if the budget has expired.
  void spend(std::uint64_t steps) {
    spent_ += steps;
    if (spent_ > next_check_) [[unlikely]] {
      check();
    }
  }

  [[nodiscard]] std::uint64_t spent() const { return std::min(spent_, limit_); }

 private:
  static constexpr std::uint64_t steps_between_checks = 1U << 18;

  void check() {
    budget_.check();
    if (spent_ > limit_) throw StepLimitReached();
    next_check_ = std::min(limit_, spent_ + steps_between_checks);
  }

  const Budget& budget_;
  std::uint64_t limit_;
  std::uint64_t spent_ = 0;
  std::uint64_t next_check_ = 0;
};

}  // namespace certus
