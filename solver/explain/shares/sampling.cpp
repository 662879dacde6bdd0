// A node has one bit for each repair of a batch, so one pass over the rules serves all goals and
// hundreds of repairs. Each batch has a generator of its own, so threads do not change the counts.

#include "solver/explain/shares/sampling.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "solver/base/assert.hpp"
#include "solver/base/parallel.hpp"
#include "solver/base/random.hpp"

namespace certus {
namespace {

using Batch = std::array<std::uint64_t, samples_per_batch / 64>;
/// A probability below 1, as the bits after the binary point.
using Fraction = std::uint64_t;

/// Keeps each bit of `among` with that probability. All bits compare a random number with it, a
/// binary digit at a time, and each digit settles half of those that are still level.
std::uint64_t draw_bits(std::uint64_t among, Fraction chance, Random& random) {
  std::uint64_t drawn = 0;
  for (; among != 0 && chance != 0; chance <<= 1) {
    const std::uint64_t settled = among & random.next();
    if (chance >> 63 != 0) drawn |= settled;
    among &= ~settled;
  }
  return drawn;
}

/// The chance of each fact, given that its block keeps none before it. The last takes the rest.
IdVector<FactId, Fraction> conditional_chances(const Blocks& blocks, const Chances& chances) {
  IdVector<FactId, Fraction> fractions(blocks.fact_count());
  for (const BlockId block : blocks.ids()) {
    const auto facts = blocks.facts(block);
    double rest = chances[facts.back()];
    for (std::size_t i = facts.size() - 1; i-- > 0;) {
      rest += chances[facts[i]];
      fractions[facts[i]] =
          static_cast<Fraction>(std::min(chances[facts[i]] / rest, 1 - 0x1p-53) * 0x1p64);
    }
  }
  return fractions;
}

void evaluate_batch(const Conflicts& conflicts, const IdVector<FactId, Fraction>& fractions,
                    Random random, IdVector<NodeId, Batch>& holds) {
  const Blocks& blocks = *conflicts.blocks;
  Batch all;
  all.fill(UINT64_MAX);
  holds.assign(conflicts.node_count, {});
  for (const BlockId block : blocks.ids()) {
    const auto facts = blocks.facts(block);
    Batch open = all;
    for (std::size_t i = 0; i + 1 < facts.size(); ++i) {
      Batch& kept = holds[node_of(facts[i])];
      for (std::size_t word = 0; word < open.size(); ++word) {
        kept[word] = draw_bits(open[word], fractions[facts[i]], random);
        open[word] &= ~kept[word];
      }
    }
    holds[node_of(facts.back())] = open;
  }
  for (const Rule& rule : conflicts.rules) {
    CERTUS_ASSERT(rule.head != query_holds);
    const Batch first = rule.first == no_node ? all : holds[rule.first];
    const Batch second = rule.second == no_node ? all : holds[rule.second];
    Batch& head = holds[rule.head];
    for (std::size_t word = 0; word < head.size(); ++word) head[word] |= first[word] & second[word];
  }
}

}  // namespace

std::vector<std::uint64_t> count_in_samples(const Conflicts& conflicts, const Chances& chances,
                                            std::span<const NodeId> goals, std::uint64_t batches,
                                            std::uint64_t seed, const Budget& budget) {
  const auto fractions = conditional_chances(*conflicts.blocks, chances);
  const std::size_t stripe_bytes = (conflicts.node_count + 1) * sizeof(Batch);
  budget.check_memory(stripe_bytes, "sampling repairs");
  const std::size_t stripes = std::min<std::size_t>(
      {job_count(), batches, std::max<std::size_t>(1, budget.memory_bytes / stripe_bytes)});
  std::vector counts(stripes, std::vector<std::uint64_t>(goals.size()));
  parallel_for(stripes, [&](std::size_t stripe) {
    IdVector<NodeId, Batch> holds;
    for (std::uint64_t batch = stripe; batch < batches; batch += stripes) {
      budget.check();
      if (stripe == 0) budget.report("sampling repairs", batch, batches);
      evaluate_batch(conflicts, fractions, Random(seed).split(batch), holds);
      for (std::size_t i = 0; i < goals.size(); ++i) {
        for (const std::uint64_t word : holds[goals[i]]) {
          counts[stripe][i] += static_cast<std::uint64_t>(std::popcount(word));
        }
      }
    }
  });
  for (std::size_t stripe = 1; stripe < stripes; ++stripe) {
    for (std::size_t i = 0; i < goals.size(); ++i) counts[0][i] += counts[stripe][i];
  }
  return std::move(counts[0]);
}

double sampling_error(std::uint64_t samples) {
  return std::sqrt(std::log(2 / (1 - estimate_confidence)) / (2 * static_cast<double>(samples)));
}

}  // namespace certus
