// The rules of a helper come before its uses, so one pass in their order evaluates them all. With
// "holds in every repair" as the value it finds certain answers; with a bit for each of sixteen
// repairs it finds answers that one of those lacks. Neither pass is complete, and neither searches.

#include "solver/plan/answers/shared_passes.hpp"

#include <array>
#include <bit>

#include "solver/base/assert.hpp"

namespace certus {

CertainNodes::CertainNodes(const Conflicts& conflicts, std::span<const NodeId> covering)
    : is_certain(conflicts.node_count),
      conflicts_(conflicts),
      covers_(conflicts.node_count - conflicts.blocks->fact_count()) {
  const Blocks& blocks = *conflicts.blocks;
  for (const BlockId block : blocks.ids()) {
    is_certain[node_of(blocks.facts(block).front())] = blocks.facts(block).size() == 1 ? 1 : 0;
  }
  for (const NodeId helper : covering) is_certain[helper] = 1;
  for (const RuleId id : conflicts.rules.ids()) {
    const Rule& rule = conflicts.rules[id];
    if (holds(rule.head)) continue;
    Cover& cover = covers_[raw(rule.head) - blocks.fact_count()];
    if (holds(rule.first) && holds(rule.second)) {
      cover = {no_id<BlockId>, raw(id)};
      is_certain[rule.head] = 1;
    } else if (const FactId fact = sole_open_fact(rule); fact != no_id<FactId>) {
      is_certain[rule.head] = extend(cover, fact) ? 1 : 0;
    }
  }
}

FactId CertainNodes::sole_open_fact(const Rule& rule) const {
  NodeId open = holds(rule.first) ? rule.second : rule.first;
  if (rule.is_binary() && !holds(rule.first) && !holds(rule.second)) open = no_node;
  return conflicts_.is_fact(open) ? fact_of(open) : no_id<FactId>;
}

bool CertainNodes::extend(Cover& cover, FactId fact) const {
  const BlockId block = conflicts_.blocks->block_of(fact);
  const auto facts = conflicts_.blocks->facts(block);
  const std::uint32_t place = raw(fact) - raw(facts.front());
  if (cover.block != block) cover = {block, 0};
  if (facts.size() < 32) return (cover.seen |= 1U << place) + 1 == 1U << facts.size();
  if (cover.seen == place) ++cover.seen;
  return cover.seen == facts.size();
}

bool CertainNodes::is_reason(RuleId id) const {
  const Rule& rule = conflicts_.rules[id];
  CERTUS_ASSERT(holds(rule.head));
  const Cover& cover = covers_[raw(rule.head) - conflicts_.blocks->fact_count()];
  if (cover.block == no_id<BlockId>) {
    return cover.seen == raw(id) || cover.seen == raw(no_id<RuleId>);
  }
  const FactId fact = sole_open_fact(rule);
  return fact != no_id<FactId> && conflicts_.blocks->block_of(fact) == cover.block;
}

SampleRepairs::SampleRepairs(const Conflicts& conflicts)
    : blocks_(*conflicts.blocks), holds_(conflicts.node_count) {
  constexpr Mask all = UINT16_MAX;
  Random random(0);
  for (const BlockId block : blocks_.ids()) {
    const auto facts = blocks_.facts(block);
    if (facts.size() == 1) {
      holds_[node_of(facts[0])] = all;
    } else if (facts.size() == 2) {
      // The first sample keeps the first facts, and the second sample the second.
      const auto first = static_cast<Mask>(random.next() << 2 | 1);
      holds_[node_of(facts[0])] = first;
      holds_[node_of(facts[1])] = static_cast<Mask>(~first);
    } else {
      choose_in(facts, random);
    }
  }
  for (const Rule& rule : conflicts.rules) {
    const Mask second = rule.second == no_node ? all : holds_[rule.second];
    holds_[rule.head] |= static_cast<Mask>(holds_[rule.first] & second);
  }
}

void SampleRepairs::choose_in(IdRange<FactId> facts, Random& random) {
  // One draw serves four samples: each takes 16 bits as a fraction of the block.
  std::array<std::uint64_t, count / 4> draws;
  for (std::uint64_t& draw : draws) draw = random.next();
  const auto fractions = std::bit_cast<std::array<std::uint16_t, count>>(draws);
  constexpr std::size_t most_facts_in_one_word = 4;
  std::uint64_t masks = 0;
#pragma GCC unroll 16
  for (std::size_t sample = 0; sample < count; ++sample) {
    const std::size_t place = sample < 2 ? sample : fractions[sample] * facts.size() >> 16;
    // Writes to one place in memory would wait for one another.
    if (facts.size() <= most_facts_in_one_word) {
      masks |= std::uint64_t{1} << (count * place + sample);
    } else {
      holds_[node_of(facts[place])] |= static_cast<Mask>(1U << sample);
    }
  }
  for (std::size_t place = 0; masks != 0; masks >>= count) {
    holds_[node_of(facts[place++])] = static_cast<Mask>(masks);
  }
}

Repair SampleRepairs::repair(int sample) const {
  Repair kept;
  kept.reserve(blocks_.block_count());
  for (const FactId fact : blocks_.facts()) {
    if ((holds_[node_of(fact)] >> sample & 1) != 0) kept.push_back(fact);
  }
  return kept;
}

}  // namespace certus
