// Davis and Putnam's procedure, cut off at width k. The block with the fewest combinations of
// premises is resolved in every way, and all sets that mention it are then put aside. What follows
// from a block is so derived once, where the fixpoint derives it again around every other block.

#include "solver/polynomial/sets/elimination.hpp"

#include <algorithm>

#include "solver/base/assert.hpp"

namespace certus {

Elimination::Elimination(Resolver resolver)
    : resolver_(std::move(resolver)),
      costs_(resolver_.blocks().block_count()),
      is_eliminated_(costs_.size()),
      is_touched_(costs_.size()) {}

bool Elimination::advance(std::uint64_t work) {
  while (resolver_.work() + own_work_ < work && !resolver_.has_empty_set()) {
    if (!pending_.empty()) {
      resolver_.resolve_on(pending_.back(), pivot_);
      pending_.pop_back();
    } else if (pivot_ != no_id<FactId>) {
      close_block();
    } else if (const StepId step = resolver_.activate_next(); step != no_id<StepId>) {
      touch(step);
    } else if (!open_cheapest_block()) {
      return false;
    }
    ++own_work_;
  }
  return !resolver_.has_empty_set();
}

bool Elimination::open_cheapest_block() {
  const Blocks& blocks = resolver_.blocks();
  for (const BlockId block : touched_) {
    is_touched_[block] = false;
    Cost cost = 1;
    // Capped so that the next product cannot overflow.
    for (const FactId fact : blocks.facts(block)) {
      cost = std::min<Cost>(cost * resolver_.active_count(fact), UINT32_MAX);
    }
    own_work_ += blocks.facts(block).size();
    queue_.emplace(costs_[block] = cost, block);
  }
  touched_.clear();
  for (; !queue_.empty(); queue_.pop()) {
    const auto [cost, block] = queue_.top();
    if (is_eliminated_[block] || cost != costs_[block]) continue;
    is_eliminated_[block] = true;
    const auto facts = blocks.facts(block);
    pivot_ = *std::min_element(facts.begin(), facts.end(), [&](FactId a, FactId b) {
      return resolver_.active_count(a) < resolver_.active_count(b);
    });
    // The sets were activated smallest first, and are best resolved in that order.
    pending_ = resolver_.active_sets(pivot_);
    std::ranges::reverse(pending_);
    return true;
  }
  return false;
}

void Elimination::close_block() {
  const Blocks& blocks = resolver_.blocks();
  for (const FactId fact : blocks.facts(blocks.block_of(pivot_))) {
    for (const StepId step : resolver_.active_sets(fact)) {
      resolver_.retire(step);
      touch(step);
    }
    CERTUS_ASSERT(resolver_.active_count(fact) == 0);
  }
  pivot_ = no_id<FactId>;
}

void Elimination::touch(StepId step) {
  for (const FactId fact : resolver_.set(step)) touch(resolver_.blocks().block_of(fact));
}

void Elimination::touch(BlockId block) {
  ++own_work_;
  if (is_eliminated_[block] || is_touched_[block]) return;
  is_touched_[block] = true;
  touched_.push_back(block);
}

}  // namespace certus
