#include "solver/explain/grounds.hpp"

#include <cmath>
#include <map>

#include "tests/explain/every_repair.hpp"
#include "tests/support/catch.hpp"

namespace certus::test::explaining {
namespace {

void check_choices(const Choices& choices, bool holds, const Tuple& answer, const Blocks& blocks,
                   const EveryRepair& reference) {
  REQUIRE(choices.is_minimal);
  REQUIRE(reference.settles(choices.facts, answer, holds));
  for (std::size_t i = 0; i < choices.facts.size(); ++i) {
    const BlockId block = blocks.block_of(choices.facts[i]);
    REQUIRE((i == 0 || blocks.block_of(choices.facts[i - 1]) < block));
    REQUIRE(reference.depends(answer, block));
    FactSet fewer = choices.facts;
    std::erase(fewer, choices.facts[i]);
    REQUIRE(!reference.settles(fewer, answer, holds));
  }
}

void check_forcing(const ForcingBlocks& forcing, const Tuple& answer, const Instance& instance) {
  const auto is_certain_without = [&](BlockId left_out) {
    std::vector<BlockId> blocks = forcing.blocks;
    std::erase(blocks, left_out);
    const Database part = instance.database.subset(facts_of(instance.database.blocks(), blocks));
    return survey_repairs(instance.query, part).certain.contains(answer);
  };
  REQUIRE(forcing.is_minimal);
  REQUIRE(is_certain_without(no_id<BlockId>));
  for (const BlockId block : forcing.blocks) REQUIRE(!is_certain_without(block));
}

std::vector<Grounds> grounds_of(const GroundsRequest& request, const AnswerTuples& answers) {
  if (request.query.is_boolean()) {
    const Verdict verdict = solve(request.query, request.database, {.want_evidence = true});
    return {grounds_of_verdict(request, verdict)};
  }
  std::vector<SpelledAnswer> spelled;
  for (const Tuple& answer : answers) {
    SpelledAnswer& texts = spelled.emplace_back();
    for (const ElementId element : answer) {
      texts.emplace_back();
      if (element != null_element) texts.back() = request.database.dictionary().text(element);
    }
  }
  return grounds_of_answers(request, spelled);
}

}  // namespace

TEST_CASE("every explanation is right and minimal, by enumeration", "[explain]") {
  std::map<Standing, int> seen;
  std::size_t most_losing = 0;
  std::size_t most_keeping = 0;
  for (int seed = 0; seed < case_count(2000); ++seed) {
    Random random(seed);
    const Instance instance =
        seed % 10 == 0 ? random_constraint_problem(random, 3, 4) : random_case(random);
    const Blocks& blocks = instance.database.blocks();
    const RowCounts counts = random_row_counts(blocks.fact_count(), random);
    INFO("seed " << seed << '\n' << instance_text(instance.query, instance.database));
    const EveryRepair reference(instance, counts);
    const AnswerTuples unrepaired = literal_answers(
        instance.query, instance.database, FactSet(blocks.facts().begin(), blocks.facts().end()));
    AnswerTuples asked = unrepaired;
    asked.emplace(instance.query.head.size(), null_element);
    const auto all = grounds_of({instance.query, instance.database, counts}, asked);
    REQUIRE(all.size() == asked.size());
    auto grounds = all.begin();
    for (const Tuple& answer : asked) {
      REQUIRE(std::abs(grounds->share.value - reference.share(answer)) < 1e-12);
      if (reference.settles({}, answer, true)) {
        REQUIRE(grounds->standing == Standing::certain);
        check_forcing(grounds->forcing, answer, instance);
      } else if (reference.possible().contains(answer)) {
        REQUIRE(grounds->standing == Standing::doubtful);
        check_choices(grounds->losing, false, answer, blocks, reference);
        check_choices(grounds->keeping, true, answer, blocks, reference);
      } else {
        REQUIRE(grounds->standing == Standing::impossible);
        REQUIRE((!grounds->is_in_unrepaired_data || unrepaired.contains(answer)));
      }
      most_losing = std::max(most_losing, grounds->losing.facts.size());
      most_keeping = std::max(most_keeping, grounds->keeping.facts.size());
      ++seen[grounds++->standing];
    }
  }
  for (const Standing standing : {Standing::certain, Standing::doubtful, Standing::impossible}) {
    CHECK(seen[standing] > case_count(500));
  }
  CHECK(most_losing >= 5);
  CHECK(most_keeping >= 3);
}

TEST_CASE("an explanation that meets a limit says so", "[explain]") {
  const Instance instance = parse_instance("q(x) :- R(x | y), R(y | z).\nR(a | b).\nR(b | a).\n");
  const RowCounts counts(2, 1);
  const std::vector<SpelledAnswer> answers{{"a"}};
  const auto grounds = grounds_of_answers(
      {instance.query, instance.database, counts, {}, Budget{}.within(0)}, answers);
  CHECK(grounds.at(0).standing == Standing::unknown);
  CHECK_THAT(grounds.at(0).reason, has_text("time"));
}

}  // namespace certus::test::explaining
