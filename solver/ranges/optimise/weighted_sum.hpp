#pragma once

// A function of the repair: a constant, plus the weight of each term that holds. A term holds if
// the repair keeps all facts of one of its witnesses.

#include <cstdint>
#include <span>
#include <vector>

#include "solver/base/jagged.hpp"
#include "solver/model/blocks.hpp"
#include "solver/model/value.hpp"

namespace certus {

using Weight = Int128;

/// 10^37. While the magnitudes of the constant and the weights add up to less, nothing overflows.
inline constexpr Weight max_total_weight =
    Weight{1'000'000'000'000'000'000} * 1'000'000'000'000'000'000 * 10;

enum class TermId : std::uint32_t {};
enum class WitnessId : std::uint32_t {};

/// Facts of distinct blocks, in increasing order.
using WitnessFacts = std::span<const FactId>;

class WeightedSum {
 public:
  Weight constant = 0;

  /// Adds a witness, which must not be empty, to the term that the next `close` ends.
  void push(WitnessFacts witness) { witnesses_.add(witness); }
  void close(Weight weight) {
    weights_.push_back(weight);
    starts_.push_back(static_cast<std::uint32_t>(witnesses_.size()));
  }
  /// A term of one witness; without facts, a constant.
  void add(Weight weight, WitnessFacts witness);
  /// The term of another sum, with this weight.
  void add(Weight weight, const WeightedSum& from, TermId term);
  void negate();

  [[nodiscard]] IdRange<TermId> ids() const { return weights_.ids(); }
  [[nodiscard]] Weight weight(TermId term) const { return weights_[term]; }
  [[nodiscard]] IdRange<WitnessId> witnesses(TermId term) const {
    return {starts_[raw(term)], starts_[raw(term) + 1]};
  }
  [[nodiscard]] WitnessFacts facts(WitnessId witness) const { return witnesses_[witness]; }
  /// The facts of all its witnesses, one witness after the other.
  [[nodiscard]] std::span<const FactId> facts(TermId term) const {
    return {facts(witnesses(term).front()).begin(), facts(witnesses(term).back()).end()};
  }
  [[nodiscard]] std::span<const FactId> all_facts() const { return witnesses_.items(); }

  [[nodiscard]] bool holds(TermId term, const Blocks& blocks, const Repair& repair) const;
  [[nodiscard]] Weight value(const Blocks& blocks, const Repair& repair) const;
  /// The value if just the negative terms held, which no repair goes below.
  [[nodiscard]] Weight plain_bound() const;

 private:
  IdVector<TermId, Weight> weights_;
  std::vector<std::uint32_t> starts_{0};
  Jagged<WitnessId, FactId> witnesses_;
};

/// The same function with each term once, in lexicographic order, and no weight of 0.
WeightedSum merge_terms(const WeightedSum& sum);

/// `merge_terms`, after moving to the constant what all facts of a block weigh by themselves.
WeightedSum normalise(const WeightedSum& sum, const Blocks& blocks);

/// Leaves, in lexicographic order, those that contain no other. A term means the same with them.
void keep_minimal(std::vector<WitnessFacts>& witnesses);

}  // namespace certus
