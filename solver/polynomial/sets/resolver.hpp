#pragma once

// Members of Δ_k(q,D), and its inductive rule. Δ_k is closed under supersets, so only minimal sets
// are kept, and the rule becomes hyper-resolution: take one set for each fact of a block, and join
// what else they hold. Where to apply it is left to `saturate` and `Elimination`.

#include <absl/container/inlined_vector.h>

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/polynomial/sets/pair_table.hpp"
#include "solver/polynomial/sets/set_trie.hpp"

namespace certus {

/// Whatever makes sets may throw `LimitReached`.
class Resolver {
 public:
  /// Counts each new set in `sets_made`. All three references must outlive the resolver.
  Resolver(const Blocks& blocks, std::size_t k, Ticker& ticker, std::size_t& sets_made);

  /// Takes a sorted k-set that satisfies the query.
  void add_solution(std::span<const FactId> set);
  /// Makes the smallest waiting set that is still minimal active. `no_id` if none is left.
  StepId activate_next();
  /// Applies the rule to the block of `pivot`, with `step` for that fact and active sets for the
  /// others. The new sets wait. Returns false if a subset of `step` has made it needless.
  bool resolve_on(StepId step, FactId pivot);
  /// Takes an active set out of use as a premise.
  void retire(StepId step);
  /// Calls `other` every few thousand steps, since one use of the rule can take any time. Once it
  /// returns false, the rule is no longer applied.
  void share_time_with(std::function<bool()> other) { other_ = std::move(other); }

  [[nodiscard]] const Blocks& blocks() const { return blocks_; }
  /// Valid until the next set is made.
  [[nodiscard]] std::span<const FactId> set(StepId step) const { return steps_.sets[step]; }
  [[nodiscard]] std::size_t set_count() const { return steps_.blocks.size(); }
  [[nodiscard]] std::vector<StepId> active_sets(FactId fact) const;
  [[nodiscard]] std::size_t active_count(FactId fact) const { return active_counts_[fact]; }
  /// The steps taken so far: a measure of time that is the same on every run.
  [[nodiscard]] std::uint64_t work() const { return work_; }

  [[nodiscard]] bool has_empty_set() const { return empty_set_.has_value(); }
  /// Requires `has_empty_set`.
  [[nodiscard]] Derivation derivation() const { return steps_.trimmed_to(*empty_set_); }
  /// Whether the rule gave a set of more than k facts.
  [[nodiscard]] bool dropped_a_set() const { return dropped_; }
  /// Goes through the blocks, and keeps the first fact that completes no active set. This cannot
  /// get stuck at a fixpoint that lacks the empty set, if no set was dropped.
  [[nodiscard]] std::optional<Repair> greedy_repair() const;

  using Set = absl::InlinedVector<FactId, 8>;

 private:
  struct Occurrence {
    StepId step;
    /// A bit for each fact of the set.
    std::uint32_t signature;
  };

  void tick() {
    constexpr std::uint64_t steps_per_turn = 2048;
    ticker_.tick();
    if (++work_ % steps_per_turn == 0 && other_ && !is_halted_) is_halted_ = !other_();
  }
  void add(std::span<const FactId> set, BlockId block, std::span<const StepId> premises);
  void note_pair(StepId step);
  void activate(StepId step);
  void retire_supersets(std::span<const FactId> subset);
  void resolve(BlockId block, FactId pivot, std::size_t position, const Set& gathered);
  void branch(BlockId block, FactId pivot, std::size_t position, const Set& gathered);
  /// Whether it holds a set that was made.
  [[nodiscard]] bool is_known(std::span<const FactId> set) const;
  /// The union of `gathered` and all of `set` but `fact`, if a repair can hold it.
  bool unite(const Set& gathered, std::span<const FactId> set, FactId fact, Set& united) const;

  const Blocks& blocks_;
  std::size_t k_;
  Ticker& ticker_;
  std::size_t& sets_made_;
  std::uint64_t work_ = 0;
  std::function<bool()> other_;
  bool is_halted_ = false;
  Derivation steps_;
  SetTrie known_;
  /// Those of `known_`, once the sets take far more room than the table does.
  std::optional<PairTable> known_pairs_;
  /// The work list, by size: small sets make large ones needless.
  std::vector<std::vector<StepId>> waiting_;
  std::vector<std::size_t> waiting_heads_;
  std::size_t smallest_waiting_ = 0;
  /// The sets that have left the work list, by fact; retired ones are swept out now and then.
  IdVector<FactId, absl::InlinedVector<Occurrence, 2>> active_;
  IdVector<StepId, bool> is_retired_;
  IdVector<FactId, std::uint32_t> active_counts_;
  /// How many facts of each block are in no active set. The rule needs 0.
  IdVector<BlockId, std::uint32_t> uncovered_counts_;
  std::size_t largest_active_ = 0;
  std::vector<StepId> premises_;
  std::optional<StepId> empty_set_;
  bool dropped_ = false;
};

}  // namespace certus
