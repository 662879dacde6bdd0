#pragma once

#include <atomic>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

namespace certus {

/// A Bloom filter with all bits of a hash in one word. About one in a hundred hashes that were not
/// added seems to be in it.
class HashFilter {
 public:
  explicit HashFilter(std::size_t capacity)
      : words_(std::bit_ceil(capacity / 5 + 2)), shift_(64 - std::countr_zero(words_.size())) {}

  /// Returns false if it may have been there. Threads may add at once, and of several that add one
  /// hash at most one gets true.
  bool add(std::uint64_t hash) {
    const std::atomic_ref word(words_[hash >> shift_]);
    const std::uint64_t bits = bits_of(hash);
    return (~word.load(std::memory_order_relaxed) & bits) != 0 &&
           (~word.fetch_or(bits, std::memory_order_relaxed) & bits) != 0;
  }

  [[gnu::always_inline]] void prefetch(std::uint64_t hash) const {
    __builtin_prefetch(&words_[hash >> shift_]);
  }

  /// Clears `kept[i]` unless it may hold `hashes[i]`.
  void narrow(std::span<const std::uint64_t> hashes, std::span<std::uint8_t> kept) const {
    const std::uint64_t* const words = words_.data();
    const int shift = shift_;
    constexpr std::size_t ahead = 32;
    for (std::size_t i = 0; i < hashes.size(); ++i) {
      if (i + ahead < hashes.size()) __builtin_prefetch(&words[hashes[i + ahead] >> shift]);
      kept[i] &= static_cast<std::uint8_t>((~words[hashes[i] >> shift] & bits_of(hashes[i])) == 0);
    }
  }

 private:
  static std::uint64_t bits_of(std::uint64_t hash) {
    constexpr std::uint64_t one = 1;
    return one << (hash >> 16 & 63) | one << (hash >> 22 & 63) | one << (hash >> 28 & 63);
  }

  std::vector<std::uint64_t> words_;
  int shift_;
};

}  // namespace certus
