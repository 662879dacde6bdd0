// Writes the rules as a factor network that is no denser than they are.
//
// A block is a variable over its facts, and a rule of the query forbids its body. A helper with
// many rules would tie all their bodies into one factor. Instead it gets a second variable, which
// is "strict" or "free", and each of its rules forbids its body only under "strict" (Díez and
// Galán, "Efficient Computation for the Noisy MAX"). A helper that is false is strict. One that is
// true counts as free minus strict: all repairs, less those in which none of its rules fires.

#include "solver/explain/shares/elimination.hpp"

#include <algorithm>
#include <array>

#include "solver/explain/shares/factor_network.hpp"

namespace certus {
namespace {

using Setting = FactorNetwork::Setting;
/// For each node, the setting under which it holds.
using NodeSettings = IdVector<NodeId, Setting>;

void add_small_block(IdRange<FactId> facts, const Chances& chances, FactorNetwork& network,
                     NodeSettings& settings) {
  const auto variable = network.add_variable(static_cast<std::uint32_t>(facts.size()));
  std::vector<double> values;
  values.reserve(facts.size());
  for (const FactId fact : facts) {
    settings.push_back({variable, static_cast<std::uint32_t>(values.size())});
    values.push_back(chances[fact]);
  }
  network.add_factor({variable}, std::move(values));
}

/// One variable would make each rule cost the size of the block. So the block is a chain of
/// variables, each over a few facts, or saying that the kept fact comes earlier or later.
void add_large_block(IdRange<FactId> facts, const Chances& chances, FactorNetwork& network,
                     NodeSettings& settings) {
  constexpr std::uint32_t earlier = 0;
  constexpr std::uint32_t later = 1;
  constexpr std::uint32_t size = 6;
  std::vector<double> link;
  for (std::uint32_t next = 0; next < size; ++next) {
    for (std::uint32_t previous = 0; previous < size; ++previous) {
      link.push_back((previous == later) != (next == earlier) ? 1 : 0);
    }
  }
  std::optional<FactorNetwork::Variable> previous;
  for (std::size_t i = 0; i < facts.size();) {
    const auto variable = network.add_variable(size);
    std::vector<double> values(size);
    for (std::uint32_t value = later + 1; value < size && i < facts.size(); ++value) {
      settings.push_back({variable, value});
      values[value] = chances[facts[i++]];
    }
    values[earlier] = previous ? 1 : 0;
    values[later] = i < facts.size() ? 1 : 0;
    network.add_factor({variable}, std::move(values));
    if (previous) network.add_factor({*previous, variable}, link);
    previous = variable;
  }
}

}  // namespace

std::optional<double> chance_of_failure(const Conflicts& conflicts, const Chances& chances,
                                        std::uint64_t work, const Budget& budget) {
  constexpr std::size_t largest_small_block = 32;
  const Blocks& blocks = *conflicts.blocks;
  FactorNetwork network;
  NodeSettings holds;
  holds.reserve(conflicts.node_count);
  for (const BlockId block : blocks.ids()) {
    const auto facts = blocks.facts(block);
    (facts.size() <= largest_small_block ? add_small_block : add_large_block)(facts, chances,
                                                                              network, holds);
  }
  NodeSettings is_strict(blocks.fact_count());
  while (holds.size() < conflicts.node_count) {
    holds.push_back({network.add_variable(2), 1});
    is_strict.push_back({network.add_variable(2), 0});
    network.add_factor({holds.back().variable, is_strict.back().variable}, {1, -1, 0, 1});
  }
  for (const Rule& rule : conflicts.rules) {
    std::array<Setting, 3> settings;
    std::size_t count = 0;
    if (rule.head != query_holds) settings[count++] = is_strict[rule.head];
    if (rule.first != no_node) settings[count++] = holds[rule.first];
    if (rule.is_binary()) settings[count++] = holds[rule.second];
    if (count == 0) return 0;
    network.forbid(std::span(settings).first(count));
  }
  const auto sum = std::move(network).sum(work, budget);
  return sum ? std::optional(std::clamp(*sum, 0.0, 1.0)) : std::nullopt;
}

}  // namespace certus
