// All work is on the joint lineage of the goals, cut off at certain nodes: usually a small part of
// the join. Each goal then gets the first of these that it can afford: a sum within one block, a
// truth table, elimination, and one run of sampling that all the rest share.
//
// A comparison gives a chain of helpers, and goals all along it, so their lineages add up to the
// square of its length. Two things keep that linear. Large lineages draw on one allowance, the
// smallest first. And some dozens of blocks down a chain, the chance that no fact holds is below
// what a double can tell from 0. Helpers that many goals share are therefore tested at doubling
// sizes, and one that is almost sure counts as certain from then on.
//
// Allowances are counted in rules and steps, so they end at the same place in every run.

#include "solver/explain/shares/shares.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "solver/base/parallel.hpp"
#include "solver/base/stage.hpp"
#include "solver/conflicts/unfold.hpp"
#include "solver/explain/shares/elimination.hpp"
#include "solver/explain/shares/sampling.hpp"
#include "solver/explain/shares/truth_table.hpp"
#include "solver/explain/shares/uncertain_rules.hpp"
#include "solver/plan/answers/lineage.hpp"

namespace certus {
namespace {

/// A lineage of at most this many rules needs no allowance.
constexpr std::uint32_t small_lineage = 64;
constexpr std::uint64_t least_allowance = 1 << 19;
constexpr std::uint64_t counting_steps_per_rule = 256;
constexpr double negligible_chance = 1e-15;

class ShareFinder {
 public:
  ShareFinder(const JointLineage& joint, const RowCounts& counts, std::uint64_t allowance,
              const ShareOptions& options, const Budget& budget)
      : conflicts_(joint.part.conflicts),
        goals_(joint.goals),
        weights_(*conflicts_.blocks, counts),
        options_(options),
        budget_(budget),
        allowance_(allowance),
        certain_(conflicts_),
        almost_sure_(certain_),
        builder_(conflicts_, &almost_sure_),
        unfolder_(conflicts_),
        nodes_(conflicts_.node_count),
        shares_(goals_.size()),
        stakes_(conflicts_.blocks->block_count()) {}

  Shares run(ShareMethods methods, Stage& stage) && {
    std::vector<std::size_t> order(goals_.size());
    std::iota(order.begin(), order.end(), 0);
    std::size_t tried = 0;
    if (methods == ShareMethods::all) {
      measure_lineages();
      const auto size = [&](std::size_t i) { return std::max(small_lineage, size_of(i)); };
      std::ranges::stable_sort(order, {}, size);
      tried = try_exact_methods(order);
    }
    for (const std::size_t i : std::span(order).subspan(tried)) {
      inexact_.push_back(i);
      uncounted_.push_back(goals_[i]);
    }
    stage.note("{} exact", goals_.size() - inexact_.size());
    if (!inexact_.empty()) estimate(stage);
    if (!uncounted_.empty()) bound_stakes();
    for (Share& share : shares_) {
      share.value =
          std::min(share.value > 0 ? share.value : negligible_chance, 1 - negligible_chance);
    }
    return {std::move(shares_), ranked_stakes()};
  }

 private:
  struct Measure {
    /// The rules below the node, counted once for each path, up to the number of all rules.
    std::uint32_t size = 0;
    /// At this size it is tested for being almost sure.
    std::uint32_t test_at = 2 * small_lineage;
    /// Whether it or a node below it is only almost sure.
    bool is_cut = false;
  };

  struct Outcome {
    std::optional<double> share;
    std::optional<std::vector<BlockId>> deciding_blocks;
  };

  [[nodiscard]] std::uint32_t size_of(std::size_t goal) const {
    return almost_sure_.holds(goals_[goal]) ? 0 : nodes_[goals_[goal]].size;
  }

  void measure_lineages() {
    constexpr std::uint32_t many_goals = 16;
    const auto paths = count_paths(conflicts_, certain_, goals_);
    std::uint64_t spent = 0;
    for (const Rule& rule : conflicts_.rules) {
      Measure& head = nodes_[rule.head];
      std::uint64_t size = head.size + 1;
      for (const NodeId node : {rule.first, rule.is_binary() ? rule.second : no_node}) {
        if (certain_.holds(node)) continue;
        const Measure& body = nodes_[node];
        if (body.size >= body.test_at && paths[node] >= many_goals && spent < allowance_ &&
            !almost_sure_.holds(node)) {
          spent += test_almost_sure(node);
        }
        if (!almost_sure_.holds(node)) size += body.size;
        head.test_at = std::max(head.test_at, body.test_at);
        head.is_cut = head.is_cut || body.is_cut;
      }
      head.size =
          static_cast<std::uint32_t>(std::min<std::uint64_t>(size, conflicts_.rules.size()));
      if (almost_sure_.holds(rule.first) && almost_sure_.holds(rule.second)) {
        almost_sure_.is_certain[rule.head] = 1;
      }
    }
  }

  /// Returns the rules that it read.
  std::size_t test_almost_sure(NodeId helper) {
    const Subproblem part = builder_.build(helper).part;
    const std::size_t rules = part.conflicts.rules.size();
    const auto failure = chance_of_failure(part.conflicts, weights_.chances(part),
                                           counting_steps_per_rule * rules, budget_);
    nodes_[helper].test_at = 2 * nodes_[helper].size;
    if (failure && *failure < negligible_chance) {
      almost_sure_.is_certain[helper] = 1;
      nodes_[helper].is_cut = true;
    }
    return rules;
  }

  /// Returns how many of the first goals it got to.
  std::size_t try_exact_methods(std::span<const std::size_t> order) {
    constexpr std::size_t wave_rules = 1 << 15;
    std::size_t next = 0;
    std::uint64_t spent = 0;
    while (next < order.size() && spent < allowance_) {
      budget_.check();
      budget_.report("shares", next, order.size());
      std::vector<std::size_t> wave;
      std::vector<Subproblem> parts;
      for (std::size_t rules = 0;
           next < order.size() && spent < allowance_ && rules < wave_rules;) {
        const std::size_t i = order[next++];
        if (almost_sure_.holds(goals_[i])) {
          shares_[i].value = 1;
          uncounted_.push_back(goals_[i]);
          continue;
        }
        if (try_one_block(i)) continue;
        wave.push_back(i);
        parts.push_back(builder_.build(goals_[i]).part);
        const std::size_t size = parts.back().conflicts.rules.size();
        rules += size;
        if (size_of(i) > small_lineage) spent += size;
      }
      std::vector<Outcome> outcomes(wave.size());
      parallel_for(wave.size(), [&](std::size_t k) { outcomes[k] = solve_exactly(parts[k]); });
      for (std::size_t k = 0; k < wave.size(); ++k) record(wave[k], parts[k], outcomes[k]);
    }
    return next;
  }

  /// Most goals only ask one block to keep one of some facts, and need no lineage of their own.
  bool try_one_block(std::size_t goal) {
    const Blocks& blocks = *conflicts_.blocks;
    facts_.clear();
    for (const RuleId id : unfolder_.rules_for(goals_[goal])) {
      const Rule& rule = conflicts_.rules[id];
      const bool needs_first = !almost_sure_.holds(rule.first);
      if (needs_first && rule.is_binary() && !almost_sure_.holds(rule.second)) return false;
      const NodeId needed = needs_first ? rule.first : rule.second;
      if (!conflicts_.is_fact(needed)) return false;
      facts_.push_back(fact_of(needed));
      if (blocks.block_of(facts_.back()) != blocks.block_of(facts_.front())) return false;
    }
    std::ranges::sort(facts_);
    facts_.erase(std::unique(facts_.begin(), facts_.end()), facts_.end());
    for (const FactId fact : facts_) shares_[goal].value += weights_.chance(fact);
    if (nodes_[goals_[goal]].is_cut) {
      uncounted_.push_back(goals_[goal]);
    } else {
      BlockStake& stake = stakes_[blocks.block_of(facts_.front())];
      ++stake.answers;
      ++stake.alone;
    }
    return true;
  }

  [[nodiscard]] Outcome solve_exactly(const Subproblem& part) const {
    // With few goals, each can afford much more than its size earns.
    const std::uint64_t spare = std::min<std::uint64_t>(1 << 24, (1 << 27) / goals_.size());
    const std::size_t rules = part.conflicts.rules.size();
    const std::uint64_t work = counting_steps_per_rule * (rules + 16) + spare;
    const Chances chances = weights_.chances(part);
    const std::size_t steps_per_repair = 4 * part.conflicts.blocks->block_count() + rules / 8 + 1;
    const std::size_t most_repairs = std::min<std::uint64_t>(1 << 16, work / steps_per_repair);
    if (auto table = tabulate(part.conflicts, chances, most_repairs)) {
      return {table->share, std::move(table->deciding_blocks)};
    }
    const auto failure = chance_of_failure(part.conflicts, chances, work, budget_);
    return {failure ? std::optional(1 - *failure) : std::nullopt};
  }

  void record(std::size_t goal, const Subproblem& part, const Outcome& outcome) {
    if (outcome.share) {
      shares_[goal].value = *outcome.share;
    } else {
      inexact_.push_back(goal);
    }
    if (nodes_[goals_[goal]].is_cut) return uncounted_.push_back(goals_[goal]);
    const Blocks& blocks = *part.conflicts.blocks;
    const auto count = [&](BlockId block, std::size_t among) {
      BlockStake& stake =
          stakes_[conflicts_.blocks->block_of(part.origin(blocks.facts(block).front()))];
      ++stake.answers;
      if (among == 1) ++stake.alone;
      if (among > 1 && !outcome.deciding_blocks) stake.is_upper_bound = true;
    };
    if (const auto& deciding = outcome.deciding_blocks) {
      for (const BlockId block : *deciding) count(block, deciding->size());
    } else {
      for (const BlockId block : blocks.ids()) count(block, blocks.block_count());
    }
  }

  void estimate(Stage& stage) {
    std::vector<NodeId> goals;
    for (const std::size_t i : inexact_) goals.push_back(goals_[i]);
    const JointLineage joint = joint_lineage(conflicts_, almost_sure_, goals);
    const Conflicts& rules = joint.part.conflicts;
    const std::uint64_t affordable = (1 << 22) / (rules.node_count + rules.rules.size());
    const std::uint64_t batches = options_.samples ? (*options_.samples - 1) / samples_per_batch + 1
                                                   : std::clamp<std::uint64_t>(affordable, 4, 128);
    const std::uint64_t samples = batches * samples_per_batch;
    const auto hits = count_in_samples(rules, weights_.chances(joint.part), joint.goals, batches,
                                       options_.seed, budget_);
    const auto total = static_cast<double>(samples);
    for (std::size_t k = 0; k < inexact_.size(); ++k) {
      // The goal is doubtful, whatever the samples say; the error allows for the half that moves.
      const double hit = std::clamp(static_cast<double>(hits[k]), 0.5, total - 0.5);
      shares_[inexact_[k]] = {hit / total, sampling_error(samples) + 0.5 / total};
    }
    stage.note("{} estimated from {} repairs", inexact_.size(), samples);
  }

  void bound_stakes() {
    const auto paths = count_paths(conflicts_, certain_, uncounted_);
    for (const BlockId block : stakes_.ids()) {
      std::uint64_t sum = 0;
      for (const FactId fact : conflicts_.blocks->facts(block)) sum += paths[node_of(fact)];
      if (sum == 0) continue;
      stakes_[block].answers +=
          static_cast<std::uint32_t>(std::min<std::uint64_t>(sum, uncounted_.size()));
      stakes_[block].is_upper_bound = true;
    }
  }

  std::vector<BlockStake> ranked_stakes() {
    for (const BlockId block : stakes_.ids()) stakes_[block].block = block;
    std::vector<BlockStake> ranked = std::move(stakes_);
    std::erase_if(ranked, [](const BlockStake& stake) { return stake.answers == 0; });
    std::ranges::sort(ranked, [](const BlockStake& a, const BlockStake& b) {
      return std::tie(b.answers, b.alone, a.block) < std::tie(a.answers, a.alone, b.block);
    });
    return ranked;
  }

  const Conflicts& conflicts_;
  std::span<const NodeId> goals_;
  Weights weights_;
  const ShareOptions& options_;
  const Budget& budget_;
  std::uint64_t allowance_;
  CertainNodes certain_;
  CertainNodes almost_sure_;
  LineageBuilder builder_;
  Unfolder unfolder_;
  IdVector<NodeId, Measure> nodes_;
  std::vector<Share> shares_;
  IdVector<BlockId, BlockStake> stakes_;
  /// The places of the goals that are left to sampling.
  std::vector<std::size_t> inexact_;
  /// The goals whose whole lineage was never listed, and which the stakes still lack.
  std::vector<NodeId> uncounted_;
  /// Scratch space.
  std::vector<FactId> facts_;
};

}  // namespace

Shares find_shares(const Candidates& candidates, const RowCounts& counts,
                   std::span<const CandidateId> doubtful, const ShareOptions& options,
                   const Budget& budget, ShareMethods methods) {
  if (doubtful.empty()) return {};
  Stage stage("shares");
  const Conflicts& conflicts = candidates.conflicts;
  const Blocks& blocks = *conflicts.blocks;
  std::vector<NodeId> goals;
  goals.reserve(doubtful.size());
  for (const CandidateId candidate : doubtful) goals.push_back(candidates.node(candidate));
  const JointLineage joint =
      joint_lineage(conflicts, CertainNodes(conflicts, candidates.covering), goals);
  const Subproblem& part = joint.part;
  stage.note("{} answers, {} rules", goals.size(), part.conflicts.rules.size());
  const RowCounts merged = Weights(blocks, counts).row_counts(part);
  const std::uint64_t allowance = least_allowance + conflicts.rules.size();
  Shares found = ShareFinder(joint, merged, allowance, options, budget).run(methods, stage);
  for (BlockStake& stake : found.stakes) {
    stake.block = blocks.block_of(part.origin(part.conflicts.blocks->facts(stake.block).front()));
  }
  return found;
}

}  // namespace certus
