// Cert_k and matching against literal transcriptions of their definitions.

#include <fmt/core.h>

#include <array>
#include <map>

#include "reductions/families/family.hpp"
#include "solver/conflicts/join.hpp"
#include "solver/conflicts/unfold.hpp"
#include "solver/plan/automatic.hpp"
#include "solver/polynomial/cert.hpp"
#include "solver/polynomial/matching.hpp"
#include "solver/polynomial/sets/elimination.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "tests/reference/literal.hpp"
#include "tests/reference/random_instances.hpp"
#include "tests/support/catch.hpp"

namespace certus::test {
namespace {

Verdict raw_verdict(const Query& query, const Database& database, Algorithm algorithm,
                    std::optional<std::size_t> k = std::nullopt) {
  return solve(query, database,
               {.algorithm = algorithm, .k = k, .use_theorems = false, .want_evidence = true});
}

bool accepts(const Query& query, const Database& database, Algorithm algorithm,
             std::optional<std::size_t> k = std::nullopt) {
  const Verdict verdict = raw_verdict(query, database, algorithm, k);
  REQUIRE_FALSE(verdict.limit_reached);
  if (verdict.answer != Answer::certain) return false;
  REQUIRE(checked_claim(query, database, verdict) == "certain");
  return true;
}

Instance generated(const std::string& family, std::uint64_t size, std::uint64_t seed = 1) {
  const GeneratedInstance made = generate({.family = family, .size = size, .seed = seed});
  return {made.query, made.database()};
}

Instance surviving_instance(std::span<const char* const> queries, std::size_t blocks,
                            Random& random) {
  while (true) {
    Query query = parse_query(random.pick(queries));
    DatabaseShape shape{.most_blocks = blocks, .keeps_single_facts = random.chance(0.2)};
    shape.domain = random.between(2, 4);
    shape.valuations = random.between(4, 24);
    Database database = random_valuations(query, shape, random);
    if (survives_simplification(query, database)) return {std::move(query), std::move(database)};
  }
}

constexpr std::array two_way_queries{"R(x,u | x,y), R(u,y | x,z)", "R(x | y,z), R(z | x,y)",
                                     "R(x | y,x), R(y | x,u)",     "R(x | y,z), R(y | x,u)",
                                     "R(x | y,z), R(y | u,x)",     "R(x | y), S(y | x)"};
constexpr std::array other_queries{"R(x,u | x,v), R(v,y | u,y)",   "R(x | y), R(y | z)",
                                   "R(x | y,z), R(u | z,y)",       "R(x | y), S(y | z), T(z | x)",
                                   "R(x | y), R(y | z), R(z | u)", "R(x | y), S(z | y), T(u | y)"};

}  // namespace

TEST_CASE("Cert_k equals its definition and misses what that misses", "[solving]") {
  std::array<int, 5> misses{};
  std::array<int, 5> proofs{};
  for (int seed = 0, kept = 0; kept < 2000; ++seed) {
    Random random(seed);
    const Instance instance = seed % 4 == 0   ? random_constraint_problem(random, 3, 4)
                              : seed % 4 == 1 ? surviving_instance(other_queries, 6, random)
                              : seed % 4 == 2 ? surviving_instance(two_way_queries, 6, random)
                                              : generated("triangles", 6, seed);
    const Query& query = instance.query;
    const Database& database = instance.database;
    if (!survives_simplification(query, database)) continue;
    ++kept;
    INFO("seed " << seed << '\n' << instance_text(query, database));
    const bool is_certain =
        solve(query, database, {Algorithm::enumerate}).answer == Answer::certain;
    std::size_t least_k = 0;
    for (std::size_t k = 4; k >= 1; --k) {
      CAPTURE(k);
      const bool expected = literal_cert(query, database, k);
      REQUIRE(accepts(query, database, Algorithm::cert, k) == expected);
      // The engine alone, without the shortcuts in front of it.
      const Budget budget;
      Ticker ticker(budget);
      REQUIRE(run_cert(find_conflicts(query, database), k, ticker).derivation.has_value() ==
              expected);
      if (expected) least_k = k;
      if (is_certain) ++(expected ? proofs : misses)[k];
    }
    if (least_k > 0) REQUIRE(raw_verdict(query, database, Algorithm::cert).cert->k == least_k);
  }
  CHECK(misses[1] > 200);
  CHECK(misses[2] > 20);
  CHECK(proofs[2] > 100);
  CHECK(proofs[3] > proofs[2]);
}

TEST_CASE("Cert_k equals its definition where k = 3 misses", "[solving]") {
  const Instance pigeons = generated("pigeons", 5);
  CHECK_FALSE(literal_cert(pigeons.query, pigeons.database, 3));
  CHECK_FALSE(accepts(pigeons.query, pigeons.database, Algorithm::cert, 3));
}

TEST_CASE("matching equals its definition and misses what that misses", "[solving]") {
  int misses = 0;
  int proofs = 0;
  int other_databases = 0;
  for (int seed = 0; seed < 3000; ++seed) {
    Random random(seed);
    const Instance instance = surviving_instance(two_way_queries, 12, random);
    const Query& query = instance.query;
    const Database& database = instance.database;
    INFO("seed " << seed << '\n' << instance_text(query, database));
    const LiteralMatching expected = literal_matching(query, database);
    REQUIRE(accepts(query, database, Algorithm::matching) == !expected.saturates);
    const Answer truth = solve(query, database, {Algorithm::sat}).answer;
    const Verdict verdict =
        solve(query, database, {.algorithm = Algorithm::matching, .want_evidence = true});
    const bool can_tell = !expected.saturates || expected.is_clique_database;
    REQUIRE(verdict.answer == (can_tell ? truth : Answer::unknown));
    if (can_tell) REQUIRE(checked_claim(query, database, verdict) == to_text(truth));
    REQUIRE(accepts(query, database, Algorithm::combined, 2) ==
            (!expected.saturates || accepts(query, database, Algorithm::cert, 2)));
    if (truth == Answer::certain) ++(expected.saturates ? misses : proofs);
    if (!expected.is_clique_database) ++other_databases;
  }
  CHECK(misses > 30);
  CHECK(proofs > 30);
  CHECK(other_databases > 300);
}

TEST_CASE("the pigeons D_n need k = n - 1, and matching proves them", "[solving]") {
  const std::size_t n = GENERATE(4, 5);
  const Instance pigeons = generated("pigeons", n);
  CHECK_FALSE(accepts(pigeons.query, pigeons.database, Algorithm::cert, n - 2));
  CHECK(accepts(pigeons.query, pigeons.database, Algorithm::cert, n - 1));
  CHECK(accepts(pigeons.query, pigeons.database, Algorithm::matching));
  const Verdict deepened = solve(pigeons.query, pigeons.database, {Algorithm::cert});
  CHECK(deepened.cert->k == n - 1);
  CHECK(deepened.cert->depth > 1);
  CHECK(solve(pigeons.query, pigeons.database, {.algorithm = Algorithm::cert, .k = n - 2}).answer ==
        Answer::unknown);
}

TEST_CASE("elimination derives only what Cert_k does, and is complete without drops", "[solving]") {
  int proofs = 0;
  int misses = 0;
  for (int seed = 0; seed < 300; ++seed) {
    Random random(seed);
    const Instance instance = seed % 2 == 0 ? random_constraint_problem(random, 3, 4)
                                            : surviving_instance(other_queries, 6, random);
    INFO(instance_text(instance.query, instance.database));
    const Conflicts conflicts = find_conflicts(instance.query, instance.database);
    const bool is_certain = solve(instance.query, instance.database).answer == Answer::certain;
    for (const std::size_t k : {2, 3, 100}) {
      const Budget budget;
      Ticker ticker(budget);
      std::size_t sets_made = 0;
      Resolver resolver(*conflicts.blocks, k, ticker, sets_made);
      Unfolder(conflicts).for_each_set(query_holds, k, ticker, [&](std::span<const FactId> set) {
        resolver.add_solution(set);
        return true;
      });
      Elimination elimination(std::move(resolver));
      for (std::uint64_t work = 1; elimination.advance(work);) work += 7;
      const bool is_proved = elimination.resolver().has_empty_set();
      if (k == 100) REQUIRE(is_proved == is_certain);
      misses += is_certain && !is_proved ? 1 : 0;
      if (!is_proved) continue;
      ++proofs;
      // The checker holds each step against the definition, and each set against k.
      const Verdict verdict{.answer = Answer::certain,
                            .evidence = elimination.resolver().derivation()};
      REQUIRE(checked_claim(instance.query, instance.database, verdict) == "certain");
    }
  }
  CHECK(proofs > 50);
  CHECK(misses > 0);
}

TEST_CASE("Cert_6 proves D_7 with a tenth of the sets of its fixpoint", "[solving]") {
  const Instance pigeons = generated("pigeons", 7);
  const Verdict verdict = raw_verdict(pigeons.query, pigeons.database, Algorithm::cert, 6);
  CHECK(checked_claim(pigeons.query, pigeons.database, verdict) == "certain");
  CHECK(verdict.cert->sets < 245'000);
}

TEST_CASE("Cert_k that reaches a limit tells how many sets it has made", "[solving]") {
  const Instance pigeons = generated("pigeons", 12);
  const auto sets_after = [&](std::uint64_t steps) {
    const Verdict verdict = solve(pigeons.query, pigeons.database,
                                  {.algorithm = Algorithm::cert, .k = 11, .step_limit = steps});
    REQUIRE(verdict.limit_reached);
    return verdict.cert->sets;
  };
  CHECK(sets_after(20'000) > 0);
  CHECK(sets_after(200'000) > sets_after(20'000));
}

TEST_CASE("auto proves large pigeons and triangles by matching", "[solving]") {
  const Instance pigeons = generated("pigeons", 40);
  const Verdict verdict = solve(pigeons.query, pigeons.database, {.want_evidence = true});
  CHECK(verdict.decided_by == "matching");
  CHECK(checked_claim(pigeons.query, pigeons.database, verdict) == "certain");
  // Without one block a perfect matching exists, and has long augmenting paths.
  const auto all = pigeons.database.blocks().facts();
  const auto rest = IdRange<FactId>(pigeons.database.blocks().facts(BlockId{0}).size(), all.size());
  const Database smaller = pigeons.database.subset(std::vector(rest.begin(), rest.end()));
  CHECK(checked_claim(pigeons.query, smaller,
                      solve(pigeons.query, smaller,
                            {.algorithm = Algorithm::matching, .want_evidence = true})) ==
        "not-certain");
  const Instance triangles = generated("triangles", 3000);
  const Verdict found = solve(triangles.query, triangles.database, {.want_evidence = true});
  CHECK(found.decided_by.find("sat") == std::string::npos);
  CHECK(checked_claim(triangles.query, triangles.database, found) == to_text(found.answer));
}

TEST_CASE("matching refuses a query that is not 2way-determined", "[solving]") {
  const Instance instance = parse_instance("q() :- R(x | y), R(y | z).\nR(a | b).");
  CHECK_THROWS_WITH(solve(instance.query, instance.database, {Algorithm::matching}),
                    has_text("a key has a variable that the other atom lacks"));
}

TEST_CASE("without SAT, auto still decides each query in PTIME", "[solving]") {
  constexpr std::array easy{"R(x | y,z), R(z | x,y)", "R(x | y,x), R(y | x,u)",
                            "R(x | y,z), R(y | x,u)", "R(x | y), S(y | x)",
                            "R(x | y), R(y | z)",     "R(x | y), S(y | z), T(z | x)"};
  std::map<Answer, int> by_cert;
  for (int seed = 0; seed < 3000; ++seed) {
    Random random(seed);
    const Instance instance = surviving_instance(easy, 12, random);
    const Query& query = instance.query;
    const Database& database = instance.database;
    INFO(instance_text(query, database));
    LazyClassification theory(query, database);
    const SolveOptions options{.want_evidence = true};
    const SearchContext context{theory, options, false};
    const Verdict verdict =
        query.atoms.size() == 2
            ? solve_automatically(group_facts(query, database), supports_matching(query), context)
            : solve_automatically(find_conflicts(query, database), query.atoms.size(), context);
    REQUIRE(verdict.answer == solve(query, database, {Algorithm::sat}).answer);
    REQUIRE(checked_claim(query, database, verdict) == to_text(verdict.answer));
    if (verdict.decided_by.find("cert") != std::string::npos) ++by_cert[verdict.answer];
  }
  CHECK(by_cert[Answer::certain] > 5);
  CHECK(by_cert[Answer::not_certain] > 5);
}

TEST_CASE("a complete Cert_k finds a falsifying repair block by block", "[solving]") {
  int greedy_failures = 0;
  for (int seed = 0; seed < 600; ++seed) {
    Random random(seed);
    const Instance instance = random_constraint_problem(random, 4, 5);
    if (solve(instance.query, instance.database).answer == Answer::certain) continue;
    const Conflicts conflicts = find_conflicts(instance.query, instance.database);
    const Budget budget;
    Ticker ticker(budget);
    if (run_cert(conflicts, 2, ticker).repair) continue;
    ++greedy_failures;
    // Cert_2 is not complete for this query, so the search may fail, but it must never be wrong.
    try {
      REQUIRE_FALSE(evaluate(conflicts, find_repair_with_cert(conflicts, 2, ticker)).query_held);
    } catch (const std::logic_error&) {
      --greedy_failures;
    }
  }
  CHECK(greedy_failures > 3);
}

TEST_CASE("chains and hubs need neither recursion nor their solutions listed", "[solving]") {
  const Instance instance = generated(GENERATE("chain", "hub"), 60'000);
  Budget budget;
  budget.memory_bytes = 40 << 20;
  const Verdict expected =
      solve(instance.query, instance.database, {.algorithm = Algorithm::sat, .budget = budget});
  REQUIRE(expected.answer != Answer::unknown);
  for (SolveOptions options : {SolveOptions{}, {.algorithm = Algorithm::cert, .k = 2}}) {
    options.want_evidence = true;
    options.budget = budget;
    const Verdict verdict = solve(instance.query, instance.database, options);
    REQUIRE(verdict.answer == expected.answer);
    CHECK(checked_claim(instance.query, instance.database, verdict) == to_text(expected.answer));
  }
}

TEST_CASE("Cert_2 folds twin blocks instead of expanding their groups", "[solving]") {
  std::string text = "q() :- R(x | y), S(z | y).\n";
  for (int block = 0; block < 3000; ++block) {
    for (int hub = 0; hub < 3; ++hub)
      text += fmt::format("R({0} | h{1}).\nS({0} | h{1}).\n", block, hub);
  }
  const Instance instance = parse_instance(text);
  SolveOptions options{
      .algorithm = Algorithm::cert, .want_evidence = true, .step_limit = 1'000'000};
  CHECK(checked_claim(instance.query, instance.database,
                      solve(instance.query, instance.database, options)) == "not-certain");
}

TEST_CASE("each limit gives unknown and says which it was", "[solving]") {
  const Instance pigeons = generated("pigeons", 14);
  const auto reason = [&](const SolveOptions& options) {
    const Verdict verdict = solve(pigeons.query, pigeons.database, options);
    CHECK(verdict.answer == Answer::unknown);
    CHECK(verdict.limit_reached);
    return verdict.reason;
  };
  const Budget small{.memory_bytes = 1 << 20};
  const Instance fewer = generated("pigeons", 7);
  CHECK_THAT(
      solve(fewer.query, fewer.database, {.algorithm = Algorithm::cert, .budget = small}).reason,
      has_text("memory limit"));
  CHECK_THAT(reason({.algorithm = Algorithm::cert, .step_limit = 10'000}), has_text("step limit"));
  CHECK_THAT(reason({.algorithm = Algorithm::enumerate, .step_limit = 10'000}),
             has_text("step limit"));
  CHECK_THAT(reason({.algorithm = Algorithm::sat, .conflict_limit = 100}),
             has_text("conflict limit"));
  CHECK_THAT(reason({.algorithm = Algorithm::sat, .want_evidence = true, .budget = small}),
             has_text("the proof"));
  CHECK_THAT(reason({.algorithm = Algorithm::sat, .budget = Budget{}.within(0.05)}),
             has_text("time limit"));
  const Instance hub = generated("hub", 4000);
  CHECK_THAT(solve(hub.query, hub.database,
                   {.algorithm = Algorithm::sat, .encoding = Encoding::plain, .budget = small})
                 .reason,
             has_text("listing every solution"));
}

}  // namespace certus::test
