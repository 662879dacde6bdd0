// Leaves blocks out for as long as the query stays certain. A repair that shows one block to be
// needed usually shows that of its neighbours too, after one change ("model rotation"), which
// makes a chain cost one search and not one for each block.

#include "solver/explain/forcing_blocks.hpp"

#include <algorithm>

#include "solver/base/stage.hpp"
#include "solver/conflicts/unfold.hpp"

namespace certus {
namespace {

class Rotation {
 public:
  Rotation(const BooleanProblem& problem, std::span<const BlockId> core, Budget budget) {
    for (const BlockId block : core) core_.add(problem.blocks().facts(block).size());
    // Rotation only saves time, so it is not worth listing the solutions of a hub.
    budget.memory_bytes = std::min(budget.memory_bytes, (core_.fact_count() + 1000) * 2000);
    try {
      solutions_ =
          unfold_solutions(problem.conflicts(facts_of(problem.blocks(), core), budget), budget);
    } catch (const LimitReached&) {
      budget.check();
    }
    by_fact_ = Jagged<FactId, SolutionId>::gather(core_.fact_count(), [&](const auto& add) {
      for (const SolutionId id : solutions_.ids()) {
        for (const FactId fact : solutions_[id]) add(fact, id);
      }
    });
  }

  /// `repair` avoids the query but for the block `hole`, which is therefore needed.
  void mark_needed(BlockId hole, Repair repair, IdVector<BlockId, bool>& is_needed) const {
    struct Frame {
      BlockId hole;
      FactId old_choice;
      std::size_t next_fact = 0;
      std::vector<BlockId> next_holes;
    };
    is_needed[hole] = true;
    std::vector<Frame> frames{{hole, repair[hole]}};
    while (!frames.empty()) {
      Frame& frame = frames.back();
      const auto facts = core_.facts(frame.hole);
      if (!frame.next_holes.empty()) {
        const BlockId next = frame.next_holes.back();
        frame.next_holes.pop_back();
        if (!is_needed[next]) frames.push_back({next, repair[next]});
        is_needed[next] = true;
      } else if (frame.next_fact < facts.size()) {
        repair[frame.hole] = facts[frame.next_fact++];
        frame.next_holes = blocks_in_every_solution(repair[frame.hole], repair);
      } else {
        repair[frame.hole] = frame.old_choice;
        frames.pop_back();
      }
    }
  }

 private:
  [[nodiscard]] std::vector<BlockId> blocks_in_every_solution(FactId changed,
                                                              const Repair& repair) const {
    const auto block_of = [&](FactId fact) { return core_.block_of(fact); };
    std::vector<BlockId> common;
    for (const SolutionId id : by_fact_[changed]) {
      const auto facts = solutions_[id];
      if (!std::ranges::all_of(facts, [&](FactId f) { return repair[block_of(f)] == f; })) continue;
      if (common.empty()) std::ranges::transform(facts, std::back_inserter(common), block_of);
      std::erase_if(common, [&](BlockId b) { return std::ranges::count(facts, b, block_of) == 0; });
    }
    return common;
  }

  Blocks core_;
  Solutions solutions_;
  Jagged<FactId, SolutionId> by_fact_;
};

class BlockShrinker {
 public:
  BlockShrinker(const BooleanProblem& problem, std::span<const BlockId> blocks, Budget budget)
      : problem_(problem),
        budget_(std::move(budget)),
        core_(blocks.begin(), blocks.end()),
        is_needed_(core_.size()) {
    budget_.progress = nullptr;
  }

  [[nodiscard]] std::size_t open_count() const { return std::ranges::count(is_needed_, false); }
  [[nodiscard]] const std::vector<BlockId>& core() const { return core_; }

  /// Tries without the last `count` open blocks, and returns whether the core shrank.
  bool try_without(std::size_t count) {
    IdVector<BlockId, BlockId> kept;
    std::vector<BlockId> originals;
    Blocks rest;
    std::size_t open = open_count();
    BlockId hole{};
    for (const BlockId block : core_.ids()) {
      if (!is_needed_[block] && open-- <= count) {
        hole = block;
        continue;
      }
      kept.push_back(block);
      originals.push_back(core_[block]);
      rest.add(problem_.blocks().facts(core_[block]).size());
    }
    const Verdict verdict = problem_.decide(facts_of(problem_.blocks(), originals), budget_);
    if (verdict.answer == Answer::certain) {
      shrink_to(blocks_of_evidence(verdict.evidence, rest), kept);
    } else if (count == 1) {
      rotate(hole, std::get<Repair>(verdict.evidence), rest);
    }
    return verdict.answer == Answer::certain;
  }

 private:
  void shrink_to(std::span<const BlockId> used, const IdVector<BlockId, BlockId>& places) {
    IdVector<BlockId, BlockId> core;
    IdVector<BlockId, bool> is_needed;
    for (const BlockId block : used) {
      core.push_back(core_[places[block]]);
      is_needed.push_back(is_needed_[places[block]]);
    }
    core_ = std::move(core);
    is_needed_ = std::move(is_needed);
    rotation_.reset();
  }

  void rotate(BlockId hole, const Repair& of_rest, const Blocks& rest) {
    if (!rotation_) rotation_.emplace(problem_, core_, budget_);
    const auto gap = static_cast<std::uint32_t>(problem_.blocks().facts(core_[hole]).size());
    Repair repair;
    for (const FactId fact : of_rest) {
      repair.push_back(rest.block_of(fact) < hole ? fact : FactId{raw(fact) + gap});
    }
    repair.insert(repair.begin() + raw(hole), no_id<FactId>);
    rotation_->mark_needed(hole, std::move(repair), is_needed_);
  }

  const BooleanProblem& problem_;
  Budget budget_;
  /// The problem's block at each place of the core.
  IdVector<BlockId, BlockId> core_;
  IdVector<BlockId, bool> is_needed_;
  std::optional<Rotation> rotation_;
};

}  // namespace

ForcingBlocks minimal_forcing_blocks(const BooleanProblem& problem, std::span<const BlockId> blocks,
                                     const Budget& budget) {
  const HiddenStages hidden;
  BlockShrinker shrinker(problem, blocks, budget);
  const std::size_t total = shrinker.open_count();
  try {
    for (std::size_t count = 1, open = total; open > 0; open = shrinker.open_count()) {
      budget.check();
      budget.report("shrinking the explanation", total - open, total);
      count = std::min(count, open);
      count = shrinker.try_without(count) ? 2 * count : std::max<std::size_t>(1, count / 2);
    }
  } catch (const LimitReached&) {
    return {shrinker.core(), false};
  }
  return {shrinker.core(), true};
}

ForcingBlocks minimal_forcing_blocks(const Query& query, const Database& database,
                                     const Evidence& evidence, const Budget& budget) {
  return minimal_forcing_blocks(QueryProblem(query, database),
                                blocks_of_evidence(evidence, database.blocks()), budget);
}

}  // namespace certus
