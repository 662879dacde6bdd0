#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solver/model/ids.hpp"

namespace certus {

/// A bit for each pair of facts. Most unions that Cert_k tries hold a known pair, and this tells so
/// without the hashing of a `SetTrie`.
class PairTable {
 public:
  explicit PairTable(std::size_t fact_count)
      : fact_count_(fact_count), bits_(fact_count * fact_count / 64 + 1) {}

  /// Requires `first` < `second`.
  void insert(FactId first, FactId second) {
    const std::size_t bit = place(first, second);
    bits_[bit / 64] |= std::uint64_t{1} << bit % 64;
  }

  [[nodiscard]] bool has_pair_of(std::span<const FactId> sorted) const {
    for (std::size_t i = 0; i < sorted.size(); ++i) {
      for (std::size_t j = i + 1; j < sorted.size(); ++j) {
        const std::size_t bit = place(sorted[i], sorted[j]);
        if ((bits_[bit / 64] >> bit % 64 & 1) != 0) return true;
      }
    }
    return false;
  }

 private:
  [[nodiscard]] std::size_t place(FactId first, FactId second) const {
    return raw(first) * fact_count_ + raw(second);
  }

  std::size_t fact_count_;
  std::vector<std::uint64_t> bits_;
};

}  // namespace certus
