#pragma once

#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

namespace certus {

/// Unification of flat terms: a union-find over the numbers below a size.
class Unifier {
 public:
  void reset(std::size_t size) {
    parents_.resize(size);
    std::iota(parents_.begin(), parents_.end(), 0U);
  }

  /// The least number that is unified with `node`.
  std::uint32_t find(std::size_t node) {
    while (parents_[node] != node) {
      parents_[node] = parents_[parents_[node]];
      node = parents_[node];
    }
    return static_cast<std::uint32_t>(node);
  }

  void unify(std::size_t left, std::size_t right) {
    const std::uint32_t one = find(left);
    const std::uint32_t other = find(right);
    if (one < other) {
      parents_[other] = one;
    } else {
      parents_[one] = other;
    }
  }

  [[nodiscard]] std::size_t size() const { return parents_.size(); }

 private:
  std::vector<std::uint32_t> parents_;
};

}  // namespace certus
