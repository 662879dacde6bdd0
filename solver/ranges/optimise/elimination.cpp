// Bucket elimination. Each term and table waits at the first of its blocks in the order. When a
// block's turn comes, what waits there is added into one table over the block and its neighbours,
// and the minimum over the block's facts becomes a table over the neighbours alone. A new table
// gives its least entry to the constant, so those that outlive the order become positive terms.

#include "solver/ranges/optimise/elimination.hpp"

#include <algorithm>
#include <utility>

#include "solver/base/assert.hpp"

namespace certus {
namespace {

struct WeightTable {
  /// In increasing order. The first varies fastest.
  std::vector<BlockId> scope;
  std::vector<Weight> entries;
};

struct Bucket {
  std::vector<TermId> terms;
  std::vector<WeightTable> tables;
};

struct Axis {
  std::size_t size = 1;
  std::size_t stride = 0;
  std::size_t position = 0;
};

/// Visits `offset` plus each combination of the strides, the first axis fastest.
template <class Visit>
void walk(std::span<Axis> axes, std::size_t offset, const Visit& visit) {
  for (;;) {
    visit(offset);
    auto axis = axes.begin();
    for (; axis != axes.end() && ++axis->position == axis->size; ++axis) {
      offset -= (axis->size - 1) * axis->stride;
      axis->position = 0;
    }
    if (axis == axes.end()) return;
    offset += axis->stride;
  }
}

class Eliminator {
 public:
  Eliminator(const WeightedSum& sum, const Blocks& blocks, std::span<const BlockId> order,
             const Budget& budget)
      : sum_(sum),
        blocks_(blocks),
        order_(order),
        ticker_(budget),
        turns_(blocks.block_count(), order.size()),
        axis_of_(blocks.block_count()),
        buckets_(order.size() + 1) {
    for (std::size_t turn = 0; turn < order.size(); ++turn) turns_[order[turn]] = turn;
  }

  ReducedSum run() && {
    result_.remainder.constant = sum_.constant;
    for (const TermId term : sum_.ids()) {
      std::size_t turn = order_.size();
      for (const FactId fact : sum_.facts(term)) {
        turn = std::min(turn, turns_[blocks_.block_of(fact)]);
      }
      buckets_[turn].terms.push_back(term);
    }
    result_.steps.reserve(order_.size());
    for (const BlockId block : order_) eliminate(block, std::exchange(buckets_[turns_[block]], {}));
    for (const TermId term : buckets_.back().terms) {
      result_.remainder.add(sum_.weight(term), sum_, term);
    }
    for (const WeightTable& table : buckets_.back().tables) leave_as_terms(table);
    return std::move(result_);
  }

 private:
  void eliminate(BlockId block, const Bucket& bucket) {
    WeightTable left{neighbours_in(bucket, block), {}};
    lay_out(block, left.scope);
    for (const TermId term : bucket.terms) add_term(term);
    for (const WeightTable& table : bucket.tables) add_table(table);

    const IdRange<FactId> facts = blocks_.facts(block);
    std::vector<FactId> best(joint_.size() / facts.size());
    left.entries.resize(best.size());
    for (std::size_t entry = 0; entry < best.size(); ++entry) {
      const Weight* options = &joint_[entry * facts.size()];
      const Weight* least = std::min_element(options, options + facts.size());
      left.entries[entry] = *least;
      best[entry] = facts[least - options];
    }
    const Weight least = *std::min_element(left.entries.begin(), left.entries.end());
    result_.remainder.constant += least;
    for (Weight& entry : left.entries) entry -= least;

    result_.steps.push_back({block, left.scope, std::move(best)});
    if (left.scope.empty()) return;
    std::size_t turn = order_.size();
    for (const BlockId neighbour : left.scope) turn = std::min(turn, turns_[neighbour]);
    CERTUS_ASSERT(turn > turns_[block]);
    buckets_[turn].tables.push_back(std::move(left));
  }

  [[nodiscard]] std::vector<BlockId> neighbours_in(const Bucket& bucket, BlockId block) const {
    std::vector<BlockId> around;
    const auto add = [&](BlockId other) {
      if (other != block) around.push_back(other);
    };
    for (const TermId term : bucket.terms) {
      for (const FactId fact : sum_.facts(term)) add(blocks_.block_of(fact));
    }
    for (const WeightTable& table : bucket.tables) {
      for (const BlockId other : table.scope) add(other);
    }
    std::sort(around.begin(), around.end());
    around.erase(std::unique(around.begin(), around.end()), around.end());
    return around;
  }

  void lay_out(BlockId block, std::span<const BlockId> neighbours) {
    std::size_t entries = 1;
    layout_.clear();
    const auto add_axis = [&](BlockId next) {
      axis_of_[next] = layout_.size();
      layout_.push_back({blocks_.facts(next).size(), entries});
      entries *= layout_.back().size;
    };
    add_axis(block);
    for (const BlockId neighbour : neighbours) add_axis(neighbour);
    joint_.assign(entries, 0);
    last_term_.assign(entries, no_id<TermId>);
  }

  void add_term(TermId term) {
    const Weight weight = sum_.weight(term);
    for (const WitnessId witness : sum_.witnesses(term)) {
      axes_ = layout_;
      std::size_t offset = 0;
      for (const FactId fact : sum_.facts(witness)) {
        const BlockId block = blocks_.block_of(fact);
        Axis& axis = axes_[axis_of_[block]];
        axis.size = 1;
        offset += (raw(fact) - raw(blocks_.facts(block).front())) * axis.stride;
      }
      walk(axes_, offset, [&](std::size_t entry) {
        ticker_.tick();
        if (std::exchange(last_term_[entry], term) != term) joint_[entry] += weight;
      });
    }
  }

  void add_table(const WeightTable& table) {
    axes_ = layout_;
    for (Axis& axis : axes_) axis.stride = 0;
    std::size_t stride = 1;
    for (const BlockId block : table.scope) {
      axes_[axis_of_[block]].stride = stride;
      stride *= blocks_.facts(block).size();
    }
    auto target = joint_.begin();
    walk(axes_, 0, [&](std::size_t entry) {
      ticker_.tick();
      *target++ += table.entries[entry];
    });
    CERTUS_ASSERT(target == joint_.end());
  }

  void leave_as_terms(const WeightTable& table) {
    std::vector<FactId> witness;
    for (std::size_t entry = 0; entry < table.entries.size(); ++entry) {
      witness.clear();
      std::size_t digits = entry;
      for (const BlockId block : table.scope) {
        const IdRange<FactId> facts = blocks_.facts(block);
        witness.push_back(facts[digits % facts.size()]);
        digits /= facts.size();
      }
      result_.remainder.add(table.entries[entry], witness);
    }
  }

  const WeightedSum& sum_;
  const Blocks& blocks_;
  std::span<const BlockId> order_;
  Ticker ticker_;
  /// A block that stays has the turn of the last bucket.
  IdVector<BlockId, std::size_t> turns_;
  IdVector<BlockId, std::size_t> axis_of_;
  std::vector<Bucket> buckets_;
  ReducedSum result_;

  /// The table of the current step, in which the eliminated block varies fastest.
  std::vector<Axis> layout_;
  std::vector<Weight> joint_;
  /// Keeps a term from counting twice where two of its witnesses hold.
  std::vector<TermId> last_term_;
  std::vector<Axis> axes_;
};

}  // namespace

void ReducedSum::complete(const Blocks& blocks, Repair& repair) const {
  for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
    std::size_t entry = 0;
    std::size_t stride = 1;
    for (const BlockId block : step->scope) {
      entry += (raw(repair[block]) - raw(blocks.facts(block).front())) * stride;
      stride *= blocks.facts(block).size();
    }
    repair[step->block] = step->facts[entry];
  }
}

ReducedSum eliminate(const WeightedSum& sum, const Blocks& blocks, std::span<const BlockId> order,
                     const Budget& budget) {
  return Eliminator(sum, blocks, order, budget).run();
}

}  // namespace certus
