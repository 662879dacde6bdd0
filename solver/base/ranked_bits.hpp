#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

namespace certus {

/// Numbers the marked places of a sequence, in order. Call first `mark_if`, then `count_marks`,
/// then `rank`. Threads may mark at once, in different runs of `word_width` places.
class RankedBits {
 public:
  static constexpr std::size_t word_width = 32;

  explicit RankedBits(std::size_t size = 0) : words_(size / word_width + 1) {}

  static RankedBits all_marked(std::size_t size) {
    RankedBits bits(size);
    for (Word& word : bits.words_) word.mask = UINT32_MAX;
    bits.words_.back().mask = (std::uint32_t{1} << size % word_width) - 1;
    return bits;
  }

  void mark_if(bool condition, std::size_t place) {
    words_[place / word_width].mask |= std::uint32_t{condition} << place % word_width;
  }
  [[nodiscard]] bool is_marked(std::size_t place) const {
    return (words_[place / word_width].mask >> place % word_width & 1) != 0;
  }

  /// From 2^32 marks on, the count is still exact but ranks wrap.
  std::size_t count_marks() {
    std::size_t count = 0;
    for (Word& word : words_) {
      word.before = static_cast<std::uint32_t>(count);
      count += std::popcount(word.mask);
    }
    return count;
  }

  /// How many marks come before `place`, which may equal the size.
  [[nodiscard]] std::uint32_t rank(std::size_t place) const {
    const Word word = words_[place / word_width];
    return word.before + std::popcount(word.mask & ((std::uint32_t{1} << place % word_width) - 1));
  }

  /// Visits the marked places in [first, end), in order. Both are multiples of `word_width`.
  template <class Visit>
  void for_each_marked(std::size_t first, std::size_t end, const Visit& visit) const {
    for (std::size_t i = first / word_width; i < std::min(end / word_width, words_.size()); ++i) {
      for (std::uint32_t mask = words_[i].mask; mask != 0; mask &= mask - 1)
        visit(i * word_width + std::countr_zero(mask));
    }
  }

 private:
  struct Word {
    std::uint32_t mask = 0;
    std::uint32_t before = 0;
  };

  std::vector<Word> words_;
};

}  // namespace certus
