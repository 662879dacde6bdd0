#include "solver/plan/answers/shared_passes.hpp"

#include <utility>

#include "solver/base/random.hpp"

namespace certus {

CertainNodes::CertainNodes(const Conflicts& conflicts)
    : is_certain(conflicts.node_count), is_reason(conflicts.rules.size()) {
  const Blocks& blocks = *conflicts.blocks;
  for (const BlockId block : blocks.ids()) {
    is_certain[node_of(blocks.facts(block).front())] = blocks.facts(block).size() == 1 ? 1 : 0;
  }
  // The rules just before this one cover this many leading facts of its block.
  std::uint32_t covered = 0;
  Rule previous;
  for (const RuleId id : conflicts.rules.ids()) {
    const Rule& rule = conflicts.rules[id];
    const bool continues = rule.head == previous.head && raw(rule.first) == raw(previous.first) + 1;
    const std::uint32_t covered_before = std::exchange(covered, 0) * (continues ? 1 : 0);
    previous = rule;
    if (holds(rule.head) || (rule.is_binary() && !holds(rule.second))) continue;
    std::uint32_t reasons = 1;
    if (!holds(rule.first)) {
      if (!conflicts.is_fact(rule.first)) continue;
      const auto facts = blocks.facts(blocks.block_of(fact_of(rule.first)));
      if (fact_of(rule.first) == facts.front()) {
        covered = 1;
      } else if (covered_before > 0) {
        covered = covered_before + 1;
      }
      if (covered < facts.size()) continue;
      reasons = covered;
    }
    is_certain[rule.head] = 1;
    for (std::uint32_t i = 0; i < reasons; ++i) is_reason[RuleId{raw(id) - i}] = true;
  }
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
      for (std::size_t sample = 0; sample < count; ++sample) {
        const FactId kept = sample < 2 ? facts[sample] : random.pick(facts);
        holds_[node_of(kept)] |= static_cast<Mask>(1U << sample);
      }
    }
  }
  for (const Rule& rule : conflicts.rules) {
    const Mask second = rule.second == no_node ? all : holds_[rule.second];
    holds_[rule.head] |= static_cast<Mask>(holds_[rule.first] & second);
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
