#pragma once

#include <atomic>
#include <bit>
#include <cstdint>
#include <vector>

#include "solver/model/ids.hpp"

namespace certus {

/// A bit for each element, so that even the set of a large column stays in the cache.
class ElementSet {
 public:
  explicit ElementSet(std::size_t element_bound) : words_(element_bound / 64 + 1) {}

  [[nodiscard]] bool contains(ElementId element) const {
    return (words_[raw(element) / 64] >> raw(element) % 64 & 1) != 0;
  }

  /// Threads may insert at the same time.
  void insert(ElementId element) {
    const std::atomic_ref word(words_[raw(element) / 64]);
    const std::uint64_t bit = std::uint64_t{1} << raw(element) % 64;
    if ((word.load(std::memory_order_relaxed) & bit) == 0) {
      word.fetch_or(bit, std::memory_order_relaxed);
    }
  }

  [[nodiscard]] std::size_t count() const {
    std::size_t count = 0;
    for (const std::uint64_t word : words_) count += word == 0 ? 0 : std::popcount(word);
    return count;
  }

  /// Appends the elements in increasing order.
  void append_to(std::vector<ElementId>& elements) const {
    for (std::size_t word = 0; word < words_.size(); ++word) {
      for (std::uint64_t bits = words_[word]; bits != 0; bits &= bits - 1) {
        elements.push_back(to_id<ElementId>(64 * word + std::countr_zero(bits)));
      }
    }
  }

 private:
  std::vector<std::uint64_t> words_;
};

}  // namespace certus
