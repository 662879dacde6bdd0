#include "solver/ranges/optimise/local_search.hpp"

#include <utility>

namespace certus {
namespace {

/// Waking the blocks of a longer term at each change would take quadratic time.
constexpr std::size_t max_facts_to_wake = 64;

}  // namespace

LocalSearch::LocalSearch(const WeightedSum& sum, const Blocks& blocks, const Budget& budget)
    : sum_(sum), blocks_(blocks), budget_(budget), is_awake_(blocks.block_count()) {
  terms_ = Jagged<FactId, TermId>::gather(blocks.fact_count(), [&](const auto& emit) {
    IdVector<FactId, TermId> last(blocks.fact_count(), no_id<TermId>);
    for (const TermId term : sum.ids()) {
      for (const FactId fact : sum.facts(term)) {
        if (std::exchange(last[fact], term) != term) emit(fact, term);
      }
    }
  });
  for (const FactId fact : blocks.facts()) {
    const BlockId block = blocks.block_of(fact);
    if (terms_[fact].empty() || (!used_blocks_.empty() && used_blocks_.back() == block)) continue;
    used_blocks_.push_back(block);
  }
}

/// What the sum gains when a block without any fact takes this one.
Weight LocalSearch::gain_from(Repair& repair, FactId fact) const {
  FactId& kept = repair[blocks_.block_of(fact)];
  const FactId before = kept;
  Weight gain = 0;
  for (const TermId term : terms_[fact]) {
    kept = fact;
    if (!sum_.holds(term, blocks_, repair)) continue;
    kept = no_id<FactId>;
    const bool has_other = sum_.witnesses(term).size() > 1 && sum_.holds(term, blocks_, repair);
    if (!has_other) gain += sum_.weight(term);
  }
  kept = before;
  return gain;
}

void LocalSearch::wake_neighbours(FactId fact) {
  for (const TermId term : terms_[fact]) {
    if (sum_.facts(term).size() > max_facts_to_wake) continue;
    for (const FactId other : sum_.facts(term)) {
      const BlockId block = blocks_.block_of(other);
      if (!is_awake_[block]) awake_.push_back(block);
      is_awake_[block] = true;
    }
  }
}

Weight LocalSearch::choose(Repair& repair, FactId fact) {
  const FactId old = std::exchange(repair[blocks_.block_of(fact)], fact);
  trail_.push_back(old);
  wake_neighbours(old);
  wake_neighbours(fact);
  return gain_from(repair, fact) - gain_from(repair, old);
}

Weight LocalSearch::settle(Repair& repair, BlockId fixed) {
  Weight change = 0;
  for (std::size_t next = 0; next < awake_.size(); ++next) {
    if (next % 256 == 255 && budget_.expired()) break;
    const BlockId block = awake_[next];
    is_awake_[block] = false;
    if (block == fixed) continue;
    FactId best = repair[block];
    Weight least = gain_from(repair, best);
    for (const FactId fact : blocks_.facts(block)) {
      const Weight gain = fact == repair[block] ? least : gain_from(repair, fact);
      if (gain >= least) continue;
      least = gain;
      best = fact;
    }
    if (best != repair[block]) change += choose(repair, best);
  }
  for (const BlockId block : awake_) is_awake_[block] = false;
  awake_.clear();
  return change;
}

void LocalSearch::descend(Repair& repair) {
  awake_ = used_blocks_;
  for (const BlockId block : awake_) is_awake_[block] = true;
  settle(repair, no_id<BlockId>);
  trail_.clear();
}

void LocalSearch::explore(Repair& repair, std::uint64_t kicks) {
  for (; kicks > 0 && !used_blocks_.empty() && !budget_.expired(); --kicks) {
    const BlockId block = random_.pick(used_blocks_);
    const FactId fact = random_.pick(blocks_.facts(block));
    if (fact == repair[block]) continue;
    Weight change = choose(repair, fact);
    change += settle(repair, block);
    for (; change > 0 && !trail_.empty(); trail_.pop_back()) {
      repair[blocks_.block_of(trail_.back())] = trail_.back();
    }
    trail_.clear();
  }
}

}  // namespace certus
