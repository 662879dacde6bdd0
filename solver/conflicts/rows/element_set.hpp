#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "solver/conflicts/rows/atom_rows.hpp"

namespace certus {

/// A bit for each element, so that even the set of a large column stays in the cache.
class ElementSet {
 public:
  explicit ElementSet(std::size_t element_bound) : words_(element_bound / 64 + 1) {}

  [[nodiscard]] bool contains(ElementId element) const {
    return (words_[raw(element) / 64] >> raw(element) % 64 & 1) != 0;
  }

  void insert(ElementId element) { insert_if(true, element); }
  /// For a condition that cannot be predicted.
  void insert_if(bool condition, ElementId element) {
    words_[raw(element) / 64] |= std::uint64_t{condition} << raw(element) % 64;
  }

  /// Calls `task(set, begin, end)` for stretches of rows on several threads, and takes in all that
  /// it inserts. A set for each thread is much quicker than atomic writes to one.
  template <class Task>
  void insert_from(std::size_t row_count, const Task& task) {
    const std::size_t count =
        std::min(job_count(), row_count / std::max(run_length, words_.size()));
    if (count < 2) return task(*this, 0, row_count);
    std::vector<ElementSet> sets(count, *this);
    parallel_for(count, [&](std::size_t i) {
      task(sets[i], i * row_count / count, (i + 1) * row_count / count);
    });
    for (const ElementSet& set : sets) {
      for (std::size_t word = 0; word < words_.size(); ++word) words_[word] |= set.words_[word];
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
