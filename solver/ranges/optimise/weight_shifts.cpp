// Message passing on the dual of the linear relaxation. The terms between two blocks form a table.
// A step adds both blocks' own weights into the table, and then hands back to each fact as much as
// leaves no entry negative, about half to either side. The sum of the blocks' least weights never
// falls, and it takes in at once what a search would collect in thousands of small cores.

#include "solver/ranges/optimise/weight_shifts.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

namespace certus {
namespace {

constexpr std::size_t max_pair_entries = 256;
constexpr int sweeps_per_test = 10;
constexpr int max_sweeps = 1000;
/// Leaves room for shifts to pile up over all sweeps.
constexpr Weight max_weight_to_shift = Weight{1} << 70;

class MessagePassing {
 public:
  MessagePassing(const WeightedSum& sum, const Blocks& blocks)
      : blocks_(blocks), alone_(blocks.fact_count()) {
    std::map<std::pair<BlockId, BlockId>, std::size_t> numbers;
    for (const TermId term : sum.ids()) {
      const auto facts = sum.facts(term);
      if (facts.size() == 1) alone_[facts[0]] = sum.weight(term);
      if (facts.size() != 2 || sum.witnesses(term).size() != 1) continue;
      const IdRange<FactId> rows = blocks.facts(blocks.block_of(facts[0]));
      const IdRange<FactId> columns = blocks.facts(blocks.block_of(facts[1]));
      if (rows.size() * columns.size() > max_pair_entries) continue;
      const auto [entry, is_new] = numbers.emplace(
          std::pair(blocks.block_of(facts[0]), blocks.block_of(facts[1])), pairs_.size());
      if (is_new) {
        pairs_.push_back({rows, columns, std::vector<Weight>(rows.size() * columns.size()),
                          std::vector<Weight>(rows.size() + columns.size())});
      }
      pairs_[entry->second].at(raw(facts[0]) - raw(rows.front()),
                               raw(facts[1]) - raw(columns.front())) = sum.weight(term);
    }
  }

  void sweep() {
    for (BlockPair& pair : pairs_) pass_messages(pair);
    std::reverse(pairs_.begin(), pairs_.end());
  }

  [[nodiscard]] Weight bound() const {
    Weight total = 0;
    for (const BlockId block : blocks_.ids()) {
      const Weight* first = &alone_[blocks_.facts(block).front()];
      total += *std::min_element(first, first + blocks_.facts(block).size());
    }
    return total;
  }

  [[nodiscard]] std::vector<WeightShift> shifts() const {
    std::vector<WeightShift> all;
    for (const BlockPair& pair : pairs_) {
      auto weight = pair.shifts.begin();
      const auto add = [&](IdRange<FactId> facts, IdRange<FactId> others) {
        for (const FactId fact : facts)
          all.push_back({*weight++, fact, blocks_.block_of(others.front())});
      };
      add(pair.rows, pair.columns);
      add(pair.columns, pair.rows);
    }
    std::erase_if(all, [](const WeightShift& shift) { return shift.weight == 0; });
    return all;
  }

 private:
  struct BlockPair {
    IdRange<FactId> rows;
    IdRange<FactId> columns;
    std::vector<Weight> table;
    /// What has gone to each row's fact, and then to each column's.
    std::vector<Weight> shifts;

    Weight& at(std::size_t row, std::size_t column) { return table[row * columns.size() + column]; }
  };

  /// Moves `share(least entry, own weight)` from each row, or each column, to its fact.
  template <class Share>
  void shift_side(BlockPair& pair, bool is_rows, const Share& share) {
    const IdRange<FactId> facts = is_rows ? pair.rows : pair.columns;
    const std::size_t others = pair.table.size() / facts.size();
    for (std::size_t i = 0; i < facts.size(); ++i) {
      const auto entry = [&](std::size_t j) -> Weight& {
        return is_rows ? pair.at(i, j) : pair.at(j, i);
      };
      Weight least = entry(0);
      for (std::size_t j = 1; j < others; ++j) least = std::min(least, entry(j));
      const Weight moved = share(least, alone_[facts[i]]);
      for (std::size_t j = 0; j < others; ++j) entry(j) -= moved;
      alone_[facts[i]] += moved;
      pair.shifts[is_rows ? i : pair.rows.size() + i] += moved;
    }
  }

  void pass_messages(BlockPair& pair) {
    const auto give_back = [](Weight, Weight own) { return -own; };
    const auto take_half = [](Weight least, Weight) { return least >> 1; };
    const auto take_all = [](Weight least, Weight) { return least; };
    shift_side(pair, true, give_back);
    shift_side(pair, false, give_back);
    shift_side(pair, true, take_half);
    shift_side(pair, false, take_all);
    shift_side(pair, true, take_all);
  }

  const Blocks& blocks_;
  IdVector<FactId, Weight> alone_;
  std::vector<BlockPair> pairs_;
};

}  // namespace

std::vector<WeightShift> find_shifts(const WeightedSum& sum, const Blocks& blocks,
                                     const Budget& budget) {
  Weight magnitude = 0;
  for (const TermId term : sum.ids()) magnitude += std::max(sum.weight(term), -sum.weight(term));
  if (magnitude > max_weight_to_shift) return {};
  MessagePassing messages(sum, blocks);
  Weight before = -max_total_weight;
  for (int sweep = 1; sweep <= max_sweeps && !budget.expired(); ++sweep) {
    messages.sweep();
    if (sweep % sweeps_per_test != 0) continue;
    const Weight bound = messages.bound();
    if (std::exchange(before, bound) == bound) break;
  }
  return messages.shifts();
}

WeightedSum shifted(WeightedSum sum, const Blocks& blocks, std::span<const WeightShift> shifts) {
  for (const auto& [weight, fact, block] : shifts) {
    sum.add(weight, {&fact, 1});
    for (const FactId other : blocks.facts(block)) {
      sum.add(-weight, std::array{std::min(fact, other), std::max(fact, other)});
    }
  }
  return sum;
}

}  // namespace certus
