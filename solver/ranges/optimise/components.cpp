// There is a sum for each group, so nothing here may take time in proportion to the whole database:
// the facts that the sum mentions are first numbered densely, by sorting.

#include "solver/ranges/optimise/components.hpp"

#include <algorithm>

#include "solver/base/assert.hpp"
#include "solver/base/union_find.hpp"

namespace certus {

SumComponents::SumComponents(const WeightedSum& sum, const Blocks& blocks, bool keep_lone_blocks)
    : sum_(sum), settled_value_(sum.constant) {
  renumber(blocks);
  UnionFind<BlockId> sets(blocks_.block_count());
  IdVector<BlockId, bool> is_open(blocks_.block_count(), keep_lone_blocks);
  IdVector<FactId, Weight> alone(blocks_.fact_count());
  for (const TermId term : sum.ids()) {
    const auto facts = renumbered(sum.facts(term));
    if (facts.size() == 1) {
      alone[facts[0]] += sum.weight(term);
      continue;
    }
    for (const FactId fact : facts) {
      is_open[blocks_.block_of(fact)] = true;
      sets.join(blocks_.block_of(facts[0]), blocks_.block_of(fact));
    }
  }

  const auto names = std::move(sets).names();
  IdVector<BlockId, PartId> parts(blocks_.block_count(), no_id<PartId>);
  IdVector<PartId, std::uint32_t> fact_counts;
  inner_numbers_.resize(blocks_.fact_count());
  for (const BlockId block : blocks_.ids()) {
    const IdRange<FactId> facts = blocks_.facts(block);
    if (is_open[block]) {
      const PartId part = parts[block] =
          names[block] == block ? fact_counts.add(0) : parts[names[block]];
      for (const FactId fact : facts) inner_numbers_[fact] = FactId{fact_counts[part]++};
      continue;
    }
    FactId best = facts.front();
    for (const FactId fact : facts) best = alone[fact] < alone[best] ? fact : best;
    settled_value_ += alone[best];
    settled_facts_.push_back(originals_[best]);
  }
  if (fact_counts.empty()) return;

  members_ = Jagged<PartId, BlockId>::gather(fact_counts.size(), [&](const auto& emit) {
    for (const BlockId block : blocks_.ids()) {
      if (is_open[block]) emit(parts[block], block);
    }
  });
  terms_ = Jagged<PartId, TermId>::gather(fact_counts.size(), [&](const auto& emit) {
    for (const TermId term : sum.ids()) {
      const BlockId block = blocks_.block_of(renumbered(sum.facts(term))[0]);
      if (is_open[block]) emit(parts[block], term);
    }
  });
}

void SumComponents::renumber(const Blocks& blocks) {
  const auto mentions = sum_.all_facts();
  // A fact in the high half, and where it is mentioned in the low one.
  std::vector<std::uint64_t> sorted(mentions.size());
  for (std::size_t i = 0; i < mentions.size(); ++i) {
    sorted[i] = std::uint64_t{raw(mentions[i])} << 32 | i;
  }
  if (!std::is_sorted(sorted.begin(), sorted.end())) std::sort(sorted.begin(), sorted.end());
  const auto fact_at = [&](std::size_t i) {
    return i < sorted.size() ? to_id<FactId>(sorted[i] >> 32) : no_id<FactId>;
  };

  numbers_.resize(mentions.size());
  for (std::size_t next = 0; next < sorted.size();) {
    const IdRange<FactId> facts = blocks.facts(blocks.block_of(fact_at(next)));
    CERTUS_ASSERT(facts.size() > 1);
    const std::size_t start = originals_.size();
    // The first fact that is not mentioned stands for the rest.
    FactId spare = facts.front();
    bool lacks_spare = true;
    while (facts.contains(fact_at(next))) {
      const FactId fact = fact_at(next);
      if (lacks_spare && spare != fact) {
        originals_.add(spare);
        lacks_spare = false;
      }
      spare = FactId{raw(fact) + 1};
      const FactId number = originals_.add(fact);
      for (; fact_at(next) == fact; ++next) numbers_[sorted[next] & UINT32_MAX] = number;
    }
    if (lacks_spare && facts.contains(spare)) originals_.add(spare);
    blocks_.add(originals_.size() - start);
  }
}

std::span<const FactId> SumComponents::renumbered(std::span<const FactId> facts) const {
  return std::span(numbers_).subspan(facts.data() - sum_.all_facts().data(), facts.size());
}

SumComponent SumComponents::extract(std::size_t index) const {
  const auto part = to_id<PartId>(index);
  SumComponent component;
  for (const BlockId block : members_[part]) {
    component.blocks.add(blocks_.facts(block).size());
    for (const FactId fact : blocks_.facts(block)) component.originals.add(originals_[fact]);
  }
  WeightedSum terms;
  std::vector<FactId> facts;
  for (const TermId term : terms_[part]) {
    for (const WitnessId witness : sum_.witnesses(term)) {
      facts.clear();
      for (const FactId fact : renumbered(sum_.facts(witness))) {
        facts.push_back(inner_numbers_[fact]);
      }
      terms.push(facts);
    }
    terms.close(sum_.weight(term));
  }
  component.sum = merge_terms(terms);
  return component;
}

}  // namespace certus
