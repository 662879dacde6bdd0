#include "solver/ranges/optimise/minimiser.hpp"

#include <algorithm>

#include "solver/base/random.hpp"
#include "tests/support/catch.hpp"

namespace certus::test {
namespace {

struct RandomSum {
  Blocks blocks;
  WeightedSum sum;
};

struct SumShape {
  std::size_t blocks;
  std::size_t terms;
  std::size_t max_witnesses;
  bool has_negative_weights;
};

RandomSum random_sum(Random& random, const SumShape& shape) {
  RandomSum made;
  for (std::size_t i = 0; i < shape.blocks; ++i) made.blocks.add(random.chance(0.7) ? 2 : 4);
  for (std::size_t term = 0; term < shape.terms; ++term) {
    std::vector<std::vector<FactId>> sets(random.between(1, shape.max_witnesses));
    for (auto& set : sets) {
      for (std::uint64_t size = random.between(1, 3); size > 0; --size) {
        const BlockId block = random.pick(made.blocks.ids());
        const auto is_there = [&](FactId fact) { return made.blocks.block_of(fact) == block; };
        if (std::ranges::none_of(set, is_there))
          set.push_back(random.pick(made.blocks.facts(block)));
      }
      std::sort(set.begin(), set.end());
    }
    for (const auto& set : sets) made.sum.push(set);
    const Weight weight = random.between(1, random.chance(0.5) ? 3 : 1000);
    made.sum.close(shape.has_negative_weights && random.chance(0.5) ? -weight : weight);
  }
  return made;
}

Repair first_facts(const Blocks& blocks) {
  Repair repair;
  for (const BlockId block : blocks.ids()) repair.push_back(blocks.facts(block).front());
  return repair;
}

std::int64_t least_by_trying_all(const RandomSum& made) {
  Repair repair = first_facts(made.blocks);
  const auto step = [&](BlockId block) {
    const bool is_last = repair[block] == made.blocks.facts(block).back();
    repair[block] = is_last ? made.blocks.facts(block).front() : FactId{raw(repair[block]) + 1};
    return !is_last;
  };
  Weight least = max_total_weight;
  do {
    least = std::min(least, made.sum.value(made.blocks, repair));
  } while (std::any_of(made.blocks.ids().begin(), made.blocks.ids().end(), step));
  return static_cast<std::int64_t>(least);
}

/// Also tests that the repair has the value that is claimed.
Minimum minimise_fully(const RandomSum& made, const MinimiseOptions& options,
                       bool only_whether_zero = false) {
  Minimiser minimiser(made.sum, made.blocks, options, only_whether_zero);
  for (std::uint64_t effort = 1; !minimiser.is_finished(); effort *= 2) minimiser.advance(effort);
  Minimum least = std::move(minimiser).take_result();
  Repair repair = first_facts(made.blocks);
  for (const FactId fact : least.kept) repair[made.blocks.block_of(fact)] = fact;
  CHECK((made.sum.value(made.blocks, repair) == least.attained));
  return least;
}

const MinimiseOptions elimination_alone{.use_maxsat = false};
const MinimiseOptions maxsat_alone{.max_table_entries = 0};
const MinimiseOptions fringe_then_maxsat{.max_table_entries = 16};

}  // namespace

TEST_CASE("each method finds the least value of a weighted sum", "[ranges]") {
  Random random(1);
  std::size_t hybrids = 0;
  for (int round = 0; round < 300; ++round) {
    INFO("round " << round);
    const RandomSum made = random_sum(random, {random.between(1, 7), random.below(16), 3, true});
    const std::int64_t expected = least_by_trying_all(made);
    for (const auto* options : {&elimination_alone, &maxsat_alone, &fringe_then_maxsat}) {
      const Minimum least = minimise_fully(made, *options);
      REQUIRE(static_cast<std::int64_t>(least.bound) == expected);
      REQUIRE(static_cast<std::int64_t>(least.attained) == expected);
      CHECK((options != &maxsat_alone || least.methods.eliminated == 0));
      if (options == &fringe_then_maxsat) hybrids += least.methods.searched;
    }
  }
  CHECK(hybrids > 50);
}

TEST_CASE("MaxSAT agrees with elimination on sums too large to enumerate", "[ranges]") {
  Random random(2);
  for (int round = 0; round < 12; ++round) {
    INFO("round " << round);
    const RandomSum made = random_sum(random, {50, 70, 1, true});
    const Minimum expected = minimise_fully(made, elimination_alone);
    REQUIRE(expected.reason.empty());
    for (const auto* options : {&maxsat_alone, &fringe_then_maxsat}) {
      const Minimum least = minimise_fully(made, *options);
      CHECK((least.bound == expected.bound && least.attained == expected.bound));
    }
  }
}

TEST_CASE("asked only whether a sum can be zero, the minimiser is right about that", "[ranges]") {
  Random random(3);
  int avoidable = 0;
  for (int round = 0; round < 200; ++round) {
    const RandomSum made = random_sum(random, {random.between(1, 6), random.below(14), 1, false});
    const bool can_be_zero = least_by_trying_all(made) == 0;
    avoidable += can_be_zero ? 1 : 0;
    for (const auto* options : {&elimination_alone, &maxsat_alone, &fringe_then_maxsat}) {
      const Minimum least = minimise_fully(made, *options, true);
      REQUIRE((least.attained == 0) == can_be_zero);
      REQUIRE((least.bound > 0) == !can_be_zero);
    }
  }
  CHECK((avoidable > 40 && avoidable < 160));
}

TEST_CASE("a minimiser that is stopped at any point encloses the least value", "[ranges]") {
  Random random(4);
  int gaps = 0;
  for (int round = 0; round < 40; ++round) {
    const RandomSum made = random_sum(random, {14, 40, 1, true});
    const Weight expected = minimise_fully(made, elimination_alone).bound;
    MinimiseOptions options = round % 2 == 0 ? maxsat_alone : fringe_then_maxsat;
    if (round % 10 == 9) options.budget.deadline = Clock::now();
    Minimiser minimiser(made.sum, made.blocks, options);
    for (int turn = 0; turn < round % 10; ++turn) minimiser.advance(1);
    options.budget.deadline = Clock::now();
    minimiser.advance(1);
    REQUIRE(minimiser.is_finished());
    const Minimum least = std::move(minimiser).take_result();
    CHECK((least.bound <= expected && expected <= least.attained));
    CHECK(least.reason.empty() == (least.bound == least.attained));
    gaps += least.bound < least.attained ? 1 : 0;
  }
  CHECK(gaps > 20);
}

TEST_CASE("only witnesses that contain no other are kept", "[ranges]") {
  const auto facts = [](std::initializer_list<std::uint32_t> numbers) {
    std::vector<FactId> set;
    for (const std::uint32_t number : numbers) set.push_back(FactId{number});
    return set;
  };
  const std::vector sets{facts({1, 3, 5}), facts({3, 5}), facts({2}),
                         facts({1, 5}),    facts({2, 9}), facts({3, 5})};
  std::vector<WitnessFacts> witnesses(sets.begin(), sets.end());
  keep_minimal(witnesses);
  std::vector<std::vector<FactId>> kept;
  kept.reserve(witnesses.size());
  for (const WitnessFacts witness : witnesses) kept.emplace_back(witness.begin(), witness.end());
  CHECK(kept == std::vector{facts({1, 5}), facts({2}), facts({3, 5})});
}

}  // namespace certus::test
