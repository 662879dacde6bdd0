#include "solver/ranges/optimise/weighted_sum.hpp"

#include <algorithm>
#include <compare>

#include "solver/base/assert.hpp"

namespace certus {
namespace {

std::strong_ordering compare_witnesses(WitnessFacts a, WitnessFacts b) {
  return std::lexicographical_compare_three_way(a.begin(), a.end(), b.begin(), b.end());
}

std::strong_ordering compare_terms(const WeightedSum& sum, TermId a, TermId b) {
  const auto left = sum.witnesses(a);
  const auto right = sum.witnesses(b);
  for (std::size_t i = 0; i < left.size() && i < right.size(); ++i) {
    const auto order = compare_witnesses(sum.facts(left[i]), sum.facts(right[i]));
    if (std::is_neq(order)) return order;
  }
  return left.size() <=> right.size();
}

/// Walks sorted witnesses as a trie. All of `sorted` begin with the same `depth` facts of a witness
/// of `size` facts, of which `rest` come later.
bool has_proper_subset(std::span<const WitnessFacts> sorted, std::size_t depth, WitnessFacts rest,
                       std::size_t size) {
  if (sorted.empty()) return false;
  if (sorted.front().size() == depth) return depth < size;
  for (std::size_t i = 0; i < rest.size(); ++i) {
    const auto next = [depth](WitnessFacts witness) { return witness[depth]; };
    const auto first = std::ranges::lower_bound(sorted, rest[i], {}, next);
    const auto last = std::ranges::upper_bound(sorted, rest[i], {}, next);
    if (has_proper_subset({first, last}, depth + 1, rest.subspan(i + 1), size)) return true;
  }
  return false;
}

}  // namespace

void WeightedSum::add(Weight weight, WitnessFacts witness) {
  CERTUS_ASSERT(std::ranges::is_sorted(witness));
  if (witness.empty()) {
    constant += weight;
  } else if (weight != 0) {
    push(witness);
    close(weight);
  }
}

void WeightedSum::add(Weight weight, const WeightedSum& from, TermId term) {
  if (weight == 0) return;
  for (const WitnessId witness : from.witnesses(term)) push(from.facts(witness));
  close(weight);
}

void WeightedSum::negate() {
  constant = -constant;
  for (Weight& weight : weights_) weight = -weight;
}

bool WeightedSum::holds(TermId term, const Blocks& blocks, const Repair& repair) const {
  for (const WitnessId witness : witnesses(term)) {
    bool is_kept = true;
    for (const FactId fact : facts(witness)) is_kept &= repair[blocks.block_of(fact)] == fact;
    if (is_kept) return true;
  }
  return false;
}

Weight WeightedSum::value(const Blocks& blocks, const Repair& repair) const {
  Weight total = constant;
  for (const TermId term : ids()) total += holds(term, blocks, repair) ? weight(term) : 0;
  return total;
}

Weight WeightedSum::plain_bound() const {
  Weight bound = constant;
  for (const Weight weight : weights_) bound += weight < 0 ? weight : 0;
  return bound;
}

WeightedSum merge_terms(const WeightedSum& sum) {
  std::vector<TermId> order(sum.ids().begin(), sum.ids().end());
  std::sort(order.begin(), order.end(),
            [&](TermId a, TermId b) { return std::is_lt(compare_terms(sum, a, b)); });
  WeightedSum merged;
  merged.constant = sum.constant;
  for (std::size_t i = 0; i < order.size();) {
    const TermId first = order[i];
    Weight weight = sum.weight(first);
    while (++i < order.size() && std::is_eq(compare_terms(sum, first, order[i]))) {
      weight += sum.weight(order[i]);
    }
    merged.add(weight, sum, first);
  }
  return merged;
}

WeightedSum normalise(const WeightedSum& sum, const Blocks& blocks) {
  IdVector<FactId, Weight> alone(blocks.fact_count());
  for (const TermId term : sum.ids()) {
    if (sum.facts(term).size() == 1) alone[sum.facts(term)[0]] += sum.weight(term);
  }
  WeightedSum shifted = sum;
  for (const BlockId block : blocks.ids()) {
    Weight least = max_total_weight;
    for (const FactId fact : blocks.facts(block)) least = std::min(least, alone[fact]);
    shifted.constant += least;
    for (const FactId fact : blocks.facts(block)) shifted.add(-least, {&fact, 1});
  }
  return merge_terms(shifted);
}

void keep_minimal(std::vector<WitnessFacts>& witnesses) {
  if (witnesses.size() < 2) return;
  std::sort(witnesses.begin(), witnesses.end(),
            [](WitnessFacts a, WitnessFacts b) { return std::is_lt(compare_witnesses(a, b)); });
  std::vector<WitnessFacts> minimal;
  for (const WitnessFacts witness : witnesses) {
    if (!minimal.empty() && std::is_eq(compare_witnesses(minimal.back(), witness))) continue;
    if (!has_proper_subset(witnesses, 0, witness, witness.size())) minimal.push_back(witness);
  }
  witnesses = std::move(minimal);
}

}  // namespace certus
