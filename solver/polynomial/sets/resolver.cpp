// A set is added to a trie, which refuses its supersets from then on, and waits in a queue by size.
// When it leaves the queue it becomes active: it retires the active sets that hold it, and joins
// the occurrence lists from which `branch` takes premises.

#include "solver/polynomial/sets/resolver.hpp"

#include <algorithm>

#include "solver/base/assert.hpp"

namespace certus {
namespace {

std::uint32_t signature_of(std::span<const FactId> set) {
  std::uint32_t signature = 0;
  for (const FactId fact : set) signature |= std::uint32_t{1} << raw(fact) % 32;
  return signature;
}

bool has_more_bits_than(std::uint32_t bits, std::size_t count) {
  for (; count > 0 && bits != 0; --count) bits &= bits - 1;
  return bits != 0;
}

}  // namespace

Resolver::Resolver(const Blocks& blocks, std::size_t k, Ticker& ticker, std::size_t& sets_made)
    : blocks_(blocks),
      k_(k),
      ticker_(ticker),
      sets_made_(sets_made),
      steps_{.k = k},
      known_(blocks.fact_count()),
      active_(blocks.fact_count()),
      active_counts_(blocks.fact_count()) {
  uncovered_counts_.reserve(blocks.block_count());
  for (const BlockId block : blocks.ids()) {
    uncovered_counts_.push_back(static_cast<std::uint32_t>(blocks.facts(block).size()));
  }
}

void Resolver::add_solution(std::span<const FactId> set) {
  if (known_.find_subset(set) == no_id<StepId>) add(set, no_id<BlockId>, {});
}

void Resolver::add(std::span<const FactId> set, BlockId block, std::span<const StepId> premises) {
  CERTUS_ASSERT(set.size() <= k_ && std::ranges::is_sorted(set));
  const StepId step = steps_.add(set, block, premises);
  ++sets_made_;
  is_retired_.push_back(false);
  if (set.empty()) {
    empty_set_ = step;
    return;
  }
  known_.insert(set, step);
  note_pair(step);
  if (waiting_.size() <= set.size()) {
    waiting_.resize(set.size() + 1);
    waiting_heads_.resize(set.size() + 1);
  }
  waiting_[set.size()].push_back(step);
  smallest_waiting_ = std::min(smallest_waiting_, set.size());
  if (raw(step) % 1024 == 1023) {
    // Measured, with room for the moment at which a table doubles.
    const std::size_t bytes =
        100 * set_count() + 30 * steps_.sets.items().size() + 12 * steps_.premises.items().size();
    ticker_.budget().check_memory(bytes, "the sets of Cert_k");
    ticker_.budget().report("deriving sets", sets_made_);
  }
}

void Resolver::note_pair(StepId step) {
  constexpr std::size_t table_bits_per_set = 256;
  const std::size_t facts = blocks_.fact_count();
  if (!known_pairs_) {
    if (set_count() * table_bits_per_set < facts * facts) return;
    known_pairs_.emplace(facts);
    for (const StepId earlier : IdRange<StepId>(raw(step))) note_pair(earlier);
  }
  if (const auto pair = set(step); pair.size() == 2) known_pairs_->insert(pair[0], pair[1]);
}

StepId Resolver::activate_next() {
  for (; smallest_waiting_ < waiting_.size(); ++smallest_waiting_) {
    const auto& queue = waiting_[smallest_waiting_];
    for (std::size_t& head = waiting_heads_[smallest_waiting_]; head < queue.size();) {
      tick();
      const StepId step = queue[head++];
      if (known_.find_subset(set(step), step) != no_id<StepId>) continue;
      activate(step);
      return step;
    }
  }
  return no_id<StepId>;
}

void Resolver::activate(StepId step) {
  const auto facts = set(step);
  if (facts.size() < largest_active_) retire_supersets(facts);
  largest_active_ = std::max(largest_active_, facts.size());
  for (const FactId fact : facts) {
    active_[fact].push_back({step, signature_of(facts)});
    if (active_counts_[fact]++ == 0) --uncovered_counts_[blocks_.block_of(fact)];
  }
}

void Resolver::retire_supersets(std::span<const FactId> subset) {
  const FactId rarest =
      *std::ranges::min_element(subset, {}, [&](FactId fact) { return active_[fact].size(); });
  const std::uint32_t signature = signature_of(subset);
  absl::InlinedVector<StepId, 8> supersets;
  for (const Occurrence& other : active_[rarest]) {
    tick();
    if ((signature & ~other.signature) == 0 && !is_retired_[other.step] &&
        std::ranges::includes(set(other.step), subset)) {
      supersets.push_back(other.step);
    }
  }
  for (const StepId step : supersets) retire(step);
}

void Resolver::retire(StepId step) {
  CERTUS_ASSERT(!is_retired_[step]);
  is_retired_[step] = true;
  const auto is_retired = [&](const Occurrence& entry) -> bool { return is_retired_[entry.step]; };
  for (const FactId fact : set(step)) {
    if (--active_counts_[fact] == 0) ++uncovered_counts_[blocks_.block_of(fact)];
    auto& list = active_[fact];
    if (list.size() <= 2 * std::size_t{active_counts_[fact]}) continue;
    list.erase(std::remove_if(list.begin(), list.end(), is_retired), list.end());
    CERTUS_ASSERT(list.size() == active_counts_[fact]);
  }
}

std::vector<StepId> Resolver::active_sets(FactId fact) const {
  std::vector<StepId> steps;
  for (const Occurrence& entry : active_[fact]) {
    if (!is_retired_[entry.step]) steps.push_back(entry.step);
  }
  return steps;
}

bool Resolver::resolve_on(StepId step, FactId pivot) {
  const BlockId block = blocks_.block_of(pivot);
  if (uncovered_counts_[block] != 0) return true;
  Set rest(set(step).begin(), set(step).end());
  CERTUS_ASSERT(std::ranges::binary_search(rest, pivot));
  rest.erase(std::ranges::lower_bound(rest, pivot));
  if (known_.find_subset(rest) != no_id<StepId>) return false;
  premises_.resize(std::max(premises_.size(), blocks_.facts(block).size()));
  premises_[raw(pivot) - raw(blocks_.facts(block).front())] = step;
  resolve(block, pivot, 0, rest);
  return !empty_set_;
}

/// Finds premises for the facts of the block from `position` on. Each call from `branch` has a
/// larger `gathered`, so the recursion is at most k deep.
void Resolver::resolve(BlockId block, FactId pivot, std::size_t position, const Set& gathered) {
  const auto facts = blocks_.facts(block);
  Set with_fact = gathered;
  const auto slot = with_fact.insert(std::ranges::lower_bound(with_fact, pivot), pivot);
  for (; position < facts.size(); ++position) {
    if (facts[position] == pivot) continue;
    tick();
    *slot = facts[position];
    const StepId covering = known_.find_subset(with_fact);
    if (covering == no_id<StepId>) return branch(block, pivot, position, gathered);
    // Without the fact, it is a set that was derived meanwhile and makes this one needless.
    if (!std::ranges::binary_search(steps_.sets[covering], facts[position])) return;
    premises_[position] = covering;
  }
  add(gathered, block, std::span(premises_).first(facts.size()));
}

void Resolver::branch(BlockId block, FactId pivot, std::size_t position, const Set& gathered) {
  const std::size_t room = k_ - gathered.size();
  if (room == 0) {
    dropped_ = true;
    return;
  }
  const FactId fact = blocks_.facts(block)[position];
  const std::uint32_t present = signature_of(gathered) | signature_of({&fact, 1});
  Set united;
  for (const Occurrence& premise : active_[fact]) {
    if (dropped_ && has_more_bits_than(premise.signature & ~present, room)) continue;
    tick();
    if (is_halted_) return;
    if (is_retired_[premise.step] || !unite(gathered, steps_.sets[premise.step], fact, united)) {
      continue;
    }
    if ((dropped_ && united.size() > k_) || is_known(united)) continue;
    if (united.size() > k_) {
      dropped_ = true;
      continue;
    }
    premises_[position] = premise.step;
    resolve(block, pivot, position + 1, united);
  }
}

bool Resolver::is_known(std::span<const FactId> set) const {
  // A larger set has too many pairs for this to pay.
  if (set.size() <= 3 && known_pairs_ && known_pairs_->has_pair_of(set)) return true;
  return known_.find_subset(set) != no_id<StepId>;
}

bool Resolver::unite(const Set& gathered, std::span<const FactId> set, FactId fact,
                     Set& united) const {
  united.clear();
  auto a = gathered.begin();
  auto b = set.begin();
  while (a != gathered.end() || b != set.end()) {
    const FactId next = b == set.end() || (a != gathered.end() && *a < *b) ? *a++ : *b++;
    if (next == fact || (!united.empty() && united.back() == next)) continue;
    if (!united.empty() && blocks_.block_of(united.back()) == blocks_.block_of(next)) return false;
    united.push_back(next);
  }
  return true;
}

std::optional<Repair> Resolver::greedy_repair() const {
  Repair repair(blocks_.block_count(), no_id<FactId>);
  const auto is_kept = [&](FactId fact) { return repair[blocks_.block_of(fact)] == fact; };
  const auto is_complete = [&](const Occurrence& set) {
    return std::ranges::all_of(steps_.sets[set.step], is_kept);
  };
  for (const BlockId block : blocks_.ids()) {
    const bool found = std::ranges::any_of(blocks_.facts(block), [&](FactId fact) {
      repair[block] = fact;
      return std::ranges::none_of(active_[fact], is_complete);
    });
    if (!found) return std::nullopt;
  }
  return repair;
}

}  // namespace certus
