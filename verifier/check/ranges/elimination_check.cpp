// Any order gives the right minimum, so the certificate's order is only a hint that keeps the
// tables small. Each entry is worked out from the definition: try every fact of the block.

#include "verifier/check/ranges/elimination_check.hpp"

#include <algorithm>
#include <optional>

namespace certus::range_check {
namespace {

/// A weight for each choice of facts in some blocks, the first block varying fastest.
struct Minima {
  std::set<BlockId> blocks;
  std::vector<Int128> weights;
};

/// What waits for a block: all that mentions it and no earlier block of the order.
struct Waiting {
  Terms terms;
  std::vector<Minima> tables;
};

class BlockEliminator {
 public:
  BlockEliminator(const Blocks& blocks, std::span<const BlockId> order, const Budget& budget)
      : blocks_(blocks),
        ticker_(budget),
        turn_of_(blocks.block_count(), order.size()),
        waiting_(order.size() + 1) {
    for (std::size_t turn = 0; turn < order.size(); ++turn) turn_of_[order[turn]] = turn;
    for (const BlockId block : blocks.ids()) repair_.push_back(blocks.facts(block).front());
  }

  void add(const Condition& condition, Int128 weight) {
    std::set<BlockId> mentioned;
    add_blocks_of(condition, mentioned);
    first_of(mentioned).terms.emplace(condition, weight);
  }

  /// Returns what it takes out of the terms.
  Int128 eliminate(BlockId block) {
    const Waiting here = std::move(waiting_[turn_of_[block]]);
    Minima minima;
    for (const auto& term : here.terms) add_blocks_of(term.first, minima.blocks);
    for (const Minima& table : here.tables) {
      minima.blocks.insert(table.blocks.begin(), table.blocks.end());
    }
    minima.blocks.erase(block);
    std::size_t bytes = sizeof(Int128);
    for (const BlockId other : minima.blocks) {
      bytes *= blocks_.facts(other).size();
      ticker_.budget().check_memory(bytes, "a table of the elimination");
    }
    do {
      minima.weights.push_back(least_over(block, here));
    } while (next_choice(minima.blocks));

    const Int128 least = *std::min_element(minima.weights.begin(), minima.weights.end());
    for (Int128& weight : minima.weights) weight -= least;
    Waiting& next = first_of(minima.blocks);
    if (!minima.blocks.empty()) next.tables.push_back(std::move(minima));
    return least;
  }

  Terms take_rest() {
    Terms rest = std::move(waiting_.back().terms);
    for (const Minima& table : waiting_.back().tables) {
      do {
        ticker_.tick();
        FactSet set;
        for (const BlockId block : table.blocks) set.push_back(repair_[block]);
        rest[{set}] += look_up(table);
      } while (next_choice(table.blocks));
    }
    return rest;
  }

 private:
  void add_blocks_of(const Condition& condition, std::set<BlockId>& mentioned) const {
    for (const FactSet& set : condition) {
      for (const FactId fact : set) mentioned.insert(blocks_.block_of(fact));
    }
  }

  Waiting& first_of(const std::set<BlockId>& mentioned) {
    std::size_t turn = waiting_.size() - 1;
    for (const BlockId block : mentioned) turn = std::min(turn, turn_of_[block]);
    return waiting_[turn];
  }

  /// After the last choice, returns false and is back at the first.
  bool next_choice(const std::set<BlockId>& varied) {
    return std::any_of(varied.begin(), varied.end(), [&](BlockId block) {
      const bool is_last = repair_[block] == blocks_.facts(block).back();
      repair_[block] = is_last ? blocks_.facts(block).front() : FactId{raw(repair_[block]) + 1};
      return !is_last;
    });
  }

  [[nodiscard]] Int128 look_up(const Minima& table) const {
    std::size_t entry = 0;
    for (auto block = table.blocks.rbegin(); block != table.blocks.rend(); ++block) {
      const IdRange<FactId> facts = blocks_.facts(*block);
      entry = entry * facts.size() + (raw(repair_[*block]) - raw(facts.front()));
    }
    return table.weights[entry];
  }

  Int128 least_over(BlockId block, const Waiting& here) {
    std::optional<Int128> least;
    for (const FactId fact : blocks_.facts(block)) {
      ticker_.tick();
      repair_[block] = fact;
      Int128 total = 0;
      for (const auto& [condition, weight] : here.terms) {
        if (holds(condition, blocks_, repair_)) total += weight;
      }
      for (const Minima& table : here.tables) total += look_up(table);
      least = std::min(total, least.value_or(total));
    }
    return *least;
  }

  const Blocks& blocks_;
  Ticker ticker_;
  IdVector<BlockId, std::size_t> turn_of_;
  /// The last is for the blocks that stay.
  std::vector<Waiting> waiting_;
  Repair repair_;
};

}  // namespace

Int128 eliminate_blocks(Terms& terms, const Blocks& blocks, std::span<const BlockId> order,
                        const Budget& budget) {
  BlockEliminator eliminator(blocks, order, budget);
  for (const auto& [condition, weight] : terms) eliminator.add(condition, weight);
  Int128 taken = 0;
  for (const BlockId block : order) taken += eliminator.eliminate(block);
  terms = eliminator.take_rest();
  return taken;
}

}  // namespace certus::range_check
