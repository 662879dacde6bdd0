#include <fmt/core.h>

#include <cmath>

#include "solver/base/parallel.hpp"
#include "solver/conflicts/unfold.hpp"
#include "solver/explain/answer_rules.hpp"
#include "solver/explain/grading.hpp"
#include "solver/explain/shares/elimination.hpp"
#include "tests/explain/every_repair.hpp"
#include "tests/support/catch.hpp"

namespace certus::test::explaining {
namespace {

/// Any rules at all, so denser and deeper than those of a small query.
Conflicts random_rules(Random& random) {
  auto blocks = std::make_shared<Blocks>();
  const bool has_large_block = random.chance(0.2);
  if (has_large_block) blocks->add(random.between(33, 42));
  for (auto i = random.between(1, has_large_block ? 3 : 6); i > 0; --i) {
    blocks->add(random.between(1, 3));
  }
  Conflicts conflicts{blocks, blocks->fact_count()};
  const auto add_rules = [&](NodeId head) {
    for (auto i = random.between(1, has_large_block && head == query_holds ? 20 : 3); i > 0; --i) {
      const auto first = to_id<NodeId>(random.below(conflicts.node_count));
      const auto second = to_id<NodeId>(random.below(conflicts.node_count));
      conflicts.rules.push_back({head, first, random.chance(0.7) ? second : no_node});
    }
  };
  for (auto i = random.below(7); i > 0; --i, ++conflicts.node_count) {
    add_rules(to_id<NodeId>(conflicts.node_count));
  }
  add_rules(query_holds);
  return conflicts;
}

double counted_share(const Conflicts& conflicts, const RowCounts& counts) {
  double share = 0;
  for_each_repair(*conflicts.blocks, counts, [&](const Repair& repair, double chance) {
    if (evaluate(conflicts, repair).query_held) share += chance;
  });
  return share;
}

/// Block i has a fact that passes and one that fails. Goal i needs block `length + i` to pass, and
/// some block up to i, through a chain of helpers; with `has_gate`, each link also needs the last
/// block to pass.
struct ComparisonChain {
  ComparisonChain(std::size_t length, bool has_gate) {
    auto blocks = std::make_shared<Blocks>();
    for (std::size_t i = 0; i <= 2 * length; ++i) blocks->add(2);
    conflicts = {blocks, blocks->fact_count() + 2 * length};
    const auto passes = [](std::size_t block) { return to_id<NodeId>(2 * block); };
    const auto link = [&](std::size_t i) { return to_id<NodeId>(blocks->fact_count() + i); };
    for (std::size_t i = 0; i < length; ++i) {
      conflicts.rules.push_back({link(i), passes(i), has_gate ? passes(2 * length) : no_node});
      if (i > 0) conflicts.rules.push_back({link(i), link(i - 1)});
    }
    for (std::size_t i = 0; i < length; ++i) {
      goals.push_back(to_id<CandidateId>(i));
      conflicts.rules.push_back({link(length + i), passes(length + i), link(i)});
    }
  }

  [[nodiscard]] Shares shares(ShareMethods methods = ShareMethods::all) const {
    return find_shares({conflicts, goals.size()}, RowCounts(conflicts.blocks->fact_count(), 1),
                       goals, {}, {}, methods);
  }

  Conflicts conflicts;
  std::vector<CandidateId> goals;
};

Share boolean_share(const std::string& text) {
  const Instance instance = parse_instance(text);
  const RowCounts counts(instance.database.fact_count(), 1);
  const Grading grading = grade_answers(instance.query, instance.database, counts);
  REQUIRE(grading.count(Standing::doubtful) == 1);
  return grading.grades[0].share;
}

}  // namespace

TEST_CASE("grades, shares and stakes equal a count over all repairs", "[explain]") {
  int doubtful = 0;
  for (int seed = 0; seed < case_count(2000); ++seed) {
    Random random(seed);
    const Instance instance = random_case(random);
    const Blocks& blocks = instance.database.blocks();
    const RowCounts counts = random_row_counts(blocks.fact_count(), random);
    INFO("seed " << seed << '\n' << instance_text(instance.query, instance.database));
    const EveryRepair reference(instance, counts);
    const Grading grading = grade_answers(instance.query, instance.database, counts);
    REQUIRE(grading.answers.count == reference.possible().size());
    IdVector<BlockId, Stake> stakes(blocks.block_count());
    for (std::size_t i = 0; i < grading.answers.count; ++i) {
      const Tuple answer(grading.answers[i].begin(), grading.answers[i].end());
      const auto [standing, share] = grading.grades[i];
      REQUIRE(reference.possible().contains(answer));
      REQUIRE(standing ==
              (reference.settles({}, answer, true) ? Standing::certain : Standing::doubtful));
      REQUIRE(share.is_exact());
      REQUIRE(std::abs(share.value - reference.share(answer)) < 1e-12);
      if (standing == Standing::certain) continue;
      ++doubtful;
      std::vector<BlockId> deciding(blocks.ids().begin(), blocks.ids().end());
      std::erase_if(deciding, [&](BlockId block) { return !reference.depends(answer, block); });
      for (const BlockId block : deciding) ++stakes[block].answers;
      if (deciding.size() == 1) ++stakes[deciding[0]].alone;
    }
    REQUIRE(std::ranges::is_sorted(grading.stakes, std::greater{}, &Stake::answers));
    for (const BlockStake& found : grading.stakes) {
      const Stake expected = std::exchange(stakes[found.block], {});
      REQUIRE(std::tuple(found.answers, found.alone, found.is_upper_bound) ==
              std::tuple(expected.answers, expected.alone, false));
    }
    REQUIRE(std::ranges::all_of(stakes, [](const Stake& stake) { return stake.answers == 0; }));
  }
  CHECK(doubtful > case_count(1000));
}

TEST_CASE("elimination equals a count over all repairs, and estimates keep their error",
          "[explain]") {
  int estimates = 0;
  int misses = 0;
  double squared_deviations = 0;
  for (int seed = 0; seed < case_count(2000); ++seed) {
    Random random(seed);
    CAPTURE(seed);
    const Conflicts conflicts = random_rules(random);
    const Blocks& blocks = *conflicts.blocks;
    const RowCounts counts = random_row_counts(blocks.fact_count(), random);
    const double share = counted_share(conflicts, counts);
    const std::vector<FactId> facts(blocks.facts().begin(), blocks.facts().end());
    const Subproblem all = Extractor(conflicts).extract(facts, conflicts.rules);
    const auto failure =
        chance_of_failure(all.conflicts, Weights(blocks, counts).chances(all), 1 << 26, {});
    REQUIRE(failure);
    REQUIRE(std::abs(1 - *failure - share) < 1e-12);
    if (share < 1e-9 || share > 1 - 1e-9) continue;

    const Candidates whole = as_candidates(conflicts);
    const CandidateId only{0};
    const ShareOptions options{static_cast<std::uint64_t>(seed), 1024};
    const Share estimate =
        find_shares(whole, counts, {&only, 1}, options, {}, ShareMethods::estimates).shares[0];
    REQUIRE((estimate.error > 0 && estimate.error < 0.07));
    REQUIRE((estimate.value > 0 && estimate.value < 1));
    misses += std::abs(estimate.value - share) > estimate.error ? 1 : 0;
    if (share < 0.02 || share > 0.98) continue;
    ++estimates;
    squared_deviations += std::pow(estimate.value - share, 2) * 1024 / (share * (1 - share));
  }
  CHECK(estimates > case_count(1000));
  CHECK(misses <= estimates / 1000);
  // Samples that were biased, or not independent, would scatter more than a binomial does.
  CHECK(std::abs(squared_deviations / estimates - 1) < 0.15);
}

TEST_CASE("large tree-like lineages are exact", "[explain]") {
  constexpr int size = 3000;
  std::string star = "q() :- R(x | y), S(y | 'yes').\n";
  std::string path = "q() :- R(x | y), R(y | z), Z(z |).\nZ(stop |).\n";
  for (int i = 0; i < size; ++i) {
    star += fmt::format("R(hub | {0}).\nS({0} | yes).\nS({0} | no).\nS({0} | maybe).\n", i);
  }
  // The query holds where a step to the next block is followed by a stop.
  constexpr int length = 24;
  for (int i = 0; i < length; ++i) path += fmt::format("R({0} | {1}).\nR({0} | stop).\n", i, i + 1);
  const Share of_star = boolean_share(star);
  CHECK(of_star.is_exact());
  CHECK(std::abs(of_star.value - 1.0 / 3) < 1e-9);
  const Share of_path = boolean_share(path);
  CHECK(of_path.is_exact());
  CHECK(std::abs(of_path.value - (1 - (length + 1) / std::pow(2, length))) < 1e-12);
}

TEST_CASE("a share that a double cannot tell from 1 stays below it", "[explain]") {
  std::string text = "q() :- R(x | 'yes').\n";
  for (int i = 0; i < 2000; ++i) text += fmt::format("R({0} | yes).\nR({0} | no).\n", i);
  const Share share = boolean_share(text);
  CHECK((share.is_exact() && share.value < 1 && share.value > 1 - 1e-12));
}

TEST_CASE("the answers along one long chain of helpers are all exact", "[explain]") {
  constexpr std::size_t length = 3000;
  const Shares found = ComparisonChain(length, false).shares();
  for (std::size_t i = 0; i < length; ++i) {
    REQUIRE(found.shares[i].is_exact());
    REQUIRE(std::abs(found.shares[i].value - (1 - std::pow(0.5, i + 1)) / 2) < 1e-12);
  }
  REQUIRE(found.stakes.size() == 2 * length);
  CHECK(found.stakes[0].block == BlockId{0});
  CHECK(found.stakes[0].answers == length);
}

TEST_CASE("a chain that stays in doubt ends in estimates, whatever the threads", "[explain]") {
  constexpr std::size_t length = 800;
  const ComparisonChain chain(length, true);
  const Shares found = chain.shares();
  CHECK(found.shares.front().is_exact());
  CHECK(!found.shares.back().is_exact());
  const Shares sampled = chain.shares(ShareMethods::estimates);
  set_job_count(1);
  const Shares again = chain.shares(ShareMethods::estimates);
  set_job_count(0);
  for (std::size_t i = 0; i < length; ++i) {
    const Share share = found.shares[i];
    REQUIRE(std::abs(share.value - (1 - std::pow(0.5, i + 1)) / 4) < share.error + 1e-12);
    REQUIRE(sampled.shares[i].value == again.shares[i].value);
  }
}

}  // namespace certus::test::explaining
