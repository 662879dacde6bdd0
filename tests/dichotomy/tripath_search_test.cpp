#include "solver/dichotomy/tripaths/tripath_search.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <ctime>
#include <map>
#include <numeric>
#include <set>

#include "solver/dichotomy/classes/syntactic_class.hpp"
#include "solver/dichotomy/classify.hpp"
#include "solver/dichotomy/query_space.hpp"
#include "solver/dichotomy/tripaths/candidate.hpp"
#include "solver/dichotomy/tripaths/tripath_output.hpp"
#include "tests/dichotomy/support.hpp"
#include "tests/support/catch.hpp"

namespace certus::test::dichotomy::search {
namespace {

constexpr std::array both_shapes{CentreShape::fork, CentreShape::triangle};

std::string checked_claim(const Query& query, const NiceTripath& nice) {
  std::ostringstream out;
  write_tripath_certificate(out, query, nice);
  return verdict_on(out.str());
}

// The reference: every short word against the paper's definition, without niceness or frontiers.

using ElementSet = std::set<ElementId>;

ElementSet key_set(const Tripath& tripath, FactId fact) {
  return {tripath.key(fact).begin(), tripath.key(fact).end()};
}

bool has_true_blocks(const TwoAtomQuery& query, const Tripath& tripath, CentreShape shape) {
  const auto key_of = [&](const TripathBlock& block) {
    return tripath.key(block.a ? *block.a : *block.b);
  };
  for (auto block = tripath.blocks.begin(); block != tripath.blocks.end(); ++block) {
    if (block->a && block->b && tripath.facts[*block->a] == tripath.facts[*block->b]) return false;
    for (auto other = tripath.blocks.begin(); other != block; ++other) {
      if (std::ranges::equal(key_of(*block), key_of(*other))) return false;
    }
  }
  return is_solution(query, tripath.facts[tripath.f], tripath.facts[tripath.d]) ==
         (shape == CentreShape::triangle);
}

bool ends_escape_g(const Tripath& tripath) {
  const ElementSet d = key_set(tripath, tripath.d);
  const ElementSet e = key_set(tripath, tripath.e);
  const ElementSet f = key_set(tripath, tripath.f);
  const ElementSet* g = &e;
  using std::ranges::includes;
  if (includes(e, d) && (!includes(e, f) || includes(f, d))) g = &d;
  if (includes(e, f) && (!includes(e, d) || includes(d, f))) g = &f;
  return std::ranges::none_of(tripath.ends,
                              [&](FactId end) { return includes(key_set(tripath, end), *g); });
}

/// g(e) can grow when more elements are equal, so this also folds the outer keys into key(e).
bool is_or_folds_into_a_tripath(const TwoAtomQuery& query, const Tripath& tripath,
                                CentreShape shape) {
  if (!has_true_blocks(query, tripath, shape)) return false;
  if (ends_escape_g(tripath)) return true;
  const ElementSet e = key_set(tripath, tripath.e);
  const auto keeps_e = [&](FactId end) { return std::ranges::includes(key_set(tripath, end), e); };
  if (std::ranges::any_of(tripath.ends, keeps_e)) return false;
  for (const FactId outer : {tripath.d, tripath.f}) {
    for (const ElementId stray : tripath.key(outer)) {
      if (e.contains(stray)) continue;
      return std::ranges::any_of(e, [&](ElementId image) {
        Tripath folded = tripath;
        for (std::vector<ElementId>& fact : folded.facts) std::ranges::replace(fact, stray, image);
        return is_or_folds_into_a_tripath(query, folded, shape);
      });
    }
  }
  return false;
}

bool has_short_tripath(const TwoAtomQuery& query, CentreShape shape, std::size_t longest) {
  const auto words_for = [&](ArmWord ArmWords::*arm) {
    std::vector<ArmWord> usable;
    for (std::vector<ArmWord> pending{{}}; !pending.empty();) {
      ArmWords alone;
      alone.*arm = pending.back();
      pending.pop_back();
      const Tripath candidate = most_general_candidate(query, shape, alone);
      if (!has_true_blocks(query, candidate, shape)) continue;
      const FactId end = candidate.ends[arm == &ArmWords::from_e   ? 0
                                        : arm == &ArmWords::from_d ? 1
                                                                   : 2];
      if (!std::ranges::includes(key_set(candidate, end), key_set(candidate, candidate.e))) {
        usable.push_back(alone.*arm);
      }
      if ((alone.*arm).size() == longest) continue;
      for (const Step step : {Step::forward, Step::backward})
        pending.emplace_back(alone.*arm).push_back(step);
    }
    return usable;
  };
  const std::array words{words_for(&ArmWords::from_d), words_for(&ArmWords::from_e),
                         words_for(&ArmWords::from_f)};
  for (const ArmWord& d : words[0]) {
    for (const ArmWord& e : words[1]) {
      for (const ArmWord& f : words[2]) {
        if (is_or_folds_into_a_tripath(query, most_general_candidate(query, shape, {d, e, f}),
                                       shape))
          return true;
      }
    }
  }
  return false;
}

/// Every "yes" must come with a certificate that checks, and no "no" may have a short tripath.
class Audit {
 public:
  explicit Audit(std::size_t longest) : longest_(longest) {}

  void examine(const TwoAtomQuery& query) {
    if (syntactic_case(query) != SyntacticCase::two_way_determined) return;
    for (const CentreShape shape : both_shapes) {
      const bool exists = search_.admits_tripath(query, shape);
      const std::optional<NiceTripath> nice = search_.find_nice_tripath(query, shape);
      ++(exists ? yes : no);
      const std::string claim = fmt::format("{}-tripath", to_text(shape));
      if (exists ? !nice || checked_claim(to_query(query), *nice) != claim
                 : nice || has_short_tripath(query, shape, longest_)) {
        FAIL("wrong about a " << claim << " of " << format_query(to_query(query)));
      }
    }
  }

  std::size_t yes = 0;
  std::size_t no = 0;

 private:
  std::size_t longest_;
  Budget budget_;
  TripathSearch search_{budget_};
};

TwoAtomQuery random_wide_query(Random& random, std::size_t low, std::size_t high) {
  const std::size_t arity = random.between(low, high);
  const std::size_t key_length = random.between(1, arity - 1);
  return random_two_way_determined_query(arity, key_length, random);
}

TwoAtomQuery disguised(const TwoAtomQuery& query, Random& random) {
  std::vector<std::size_t> order(query.arity());
  std::iota(order.begin(), order.end(), 0);
  std::span key(order.data(), query.key_length);
  std::span rest = std::span(order).subspan(query.key_length);
  random.shuffle(key);
  random.shuffle(rest);
  std::vector<std::size_t> renamed(query.variable_count);
  std::iota(renamed.begin(), renamed.end(), 0);
  random.shuffle(renamed);
  TwoAtomQuery other{query.key_length, query.variable_count};
  for (const std::size_t position : order) {
    other.a.push_back(to_id<VariableId>(renamed[raw(query.a[position])]));
    other.b.push_back(to_id<VariableId>(renamed[raw(query.b[position])]));
  }
  if (random.chance(0.5)) std::swap(other.a, other.b);
  return other;
}

}  // namespace

TEST_CASE("the reference classes are reproduced, in any disguise", "[dichotomy]") {
  const Budget budget;
  TripathSearch search(budget);
  Random random(1);
  const auto rows = expected_rows("classes.tsv");
  REQUIRE(rows.size() > 700);
  for (const auto& row : rows) {
    INFO(row[0]);
    REQUIRE(to_text(classify(parse_query(row[0]), budget).query_class) == row[1]);
    for (int i = 0; i < 8; ++i) {
      REQUIRE(to_text(search.class_of(disguised(two_atoms(row[0]), random))) == row[1]);
    }
  }
}

TEST_CASE("the class of a wide query survives renaming, swapping and permuting", "[dichotomy]") {
  const Budget budget;
  TripathSearch search(budget);
  Random random(2);
  std::set<QueryClass> seen;
  for (int i = 0; i < 6000; ++i) {
    const TwoAtomQuery query =
        i % 2 == 0 ? random_wide_query(random, 4, 16) : random_query(2 + i % 5, i % 3, random);
    const QueryClass found = search.class_of(query);
    seen.insert(found);
    if (search.class_of(disguised(query, random)) != found) FAIL(format_query(to_query(query)));
  }
  CHECK(seen.size() == two_atom_classes.size());
}

TEST_CASE("up to arity 5 every tripath found is nice and none is missed", "[dichotomy]") {
  Audit audit(2);
  for (std::size_t arity = 2; arity <= 5; ++arity) {
    for (std::size_t key_length = 1; key_length < arity; ++key_length) {
      QuerySpace(arity, key_length).for_each([&](const TwoAtomQuery& query) {
        audit.examine(query);
      });
    }
  }
  CHECK(audit.yes >= 7368);  // The queries of the classes fork-tripath and triangle-only.
  CHECK(audit.no > 30000);
}

TEST_CASE("on wide queries every tripath found is nice and none is missed", "[dichotomy]") {
  Audit audit(2);
  Random random(3);
  for (int i = 0; i < 1500; ++i) audit.examine(random_wide_query(random, 6, 16));
  CHECK(audit.yes > 500);
  CHECK(audit.no > 500);
}

TEST_CASE("the reference finds the tripaths that exist", "[dichotomy]") {
  for (const auto& row : expected_rows("classes.tsv")) {
    if (!is_two_way_determined(parse_query(row[0])) || two_atoms(row[0]).arity() > 5) continue;
    INFO(row[0]);
    REQUIRE(has_short_tripath(two_atoms(row[0]), CentreShape::fork, 3) ==
            (row[1] == "fork-tripath"));
  }
}

TEST_CASE("q7 has a nice triangle-tripath and no fork-tripath", "[dichotomy]") {
  const Query query = parse_query(q7);
  const Classification found = classify(query, {});
  CHECK(found.query_class == QueryClass::triangle_only);
  REQUIRE(found.tripath);
  CHECK(checked_claim(query, *found.tripath) == "triangle-tripath");
  // Its centre starts as a fork; the arms close it.
  CHECK(most_general_candidate(two_atoms(q7), CentreShape::fork, {}).shape == CentreShape::fork);
}

TEST_CASE("an arm is not lost to a shorter one with the same outline", "[dichotomy]") {
  const Query query = parse_query(
      GENERATE("R(a,b,a,c | d,e,f), R(a,e,b,f | c,a,e)", "R(a,b,b,c,d | e,f), R(d,a,c,f,d | b,f)"));
  const Classification found = classify(query, {});
  REQUIRE(found.tripath);
  CHECK(checked_claim(query, *found.tripath) == "fork-tripath");
}

TEST_CASE("arms that wander for ever are refuted in little memory", "[dichotomy]") {
  const Query query = parse_query(
      GENERATE("R(a,b,c,d,e,f,g,h,h,i,j,k,l | m), R(c,k,d,a,d,i,g,m,j,l,f,b,h | e)",
               "R(a,b,c,d,e,f,g,h,i,j,k,l,m,f | n), R(l,k,f,n,d,j,m,g,g,c,a,h,b,e | i)"));
  CHECK(classify(query, {.memory_bytes = 8 << 20}).query_class == QueryClass::no_tripath);
}

TEST_CASE("a search that runs out of budget says unknown", "[dichotomy]") {
  const Budget budget = GENERATE(Budget{}.within(0), Budget{.memory_bytes = 1});
  const Classification found = classify(parse_query(q6), budget);
  CHECK(found.query_class == QueryClass::unknown);
  CHECK(found.complexity == Complexity::unknown);
  CHECK(!found.algorithm);
  CHECK_THAT(found.reason, has_text("cut short"));
}

TEST_CASE("a candidate of any query has the solutions and blocks of its words", "[dichotomy]") {
  Random random(4);
  for (int i = 0; i < 300; ++i) {
    const TwoAtomQuery query = random_query(4, i % 5, random);
    ArmWords arms;
    std::size_t steps = 0;
    for (ArmWord* word : {&arms.from_d, &arms.from_e, &arms.from_f}) {
      for (; random.chance(0.6); ++steps)
        word->push_back(random.chance(0.5) ? Step::forward : Step::backward);
    }
    const Tripath candidate = most_general_candidate(query, both_shapes[i % 2], arms);
    const auto solves = [&](FactId s, FactId t) {
      return is_solution(query, candidate.facts[s], candidate.facts[t]);
    };
    REQUIRE(candidate.blocks.size() == 3 + steps);
    REQUIRE((solves(candidate.d, candidate.e) && solves(candidate.e, candidate.f)));
    if (i % 2 == 1) REQUIRE(solves(candidate.f, candidate.d));
    for (const TripathBlock& block : candidate.blocks) {
      if (!block.parent) continue;
      const FactId above = *candidate.blocks[*block.parent].a;
      REQUIRE((solves(above, *block.b) || solves(*block.b, above)));
      if (block.a) REQUIRE(std::ranges::equal(candidate.key(*block.a), candidate.key(*block.b)));
    }
  }
  CHECK(to_text(parse_arm_word("BBF")) == "BBF");
  CHECK_THROWS_AS(parse_arm_word("FX"), InputError);
}

// The two hidden cases give the figures of docs/census.md.

TEST_CASE("audit of arity 6 and of 20,000 wide queries", "[.dichotomy-audit]") {
  Audit audit(3);
  for (std::size_t key_length = 1; key_length < 6; ++key_length) {
    QuerySpace(6, key_length).for_each([&](const TwoAtomQuery& query) { audit.examine(query); });
  }
  Random random(5);
  for (int i = 0; i < 20'000; ++i) audit.examine(random_wide_query(random, 7, 16));
  SUCCEED();
  WARN(audit.yes << " answers 'yes' and " << audit.no << " answers 'no'");
}

TEST_CASE("times of 10,000 queries of arity 8 to 16", "[.dichotomy-times]") {
  Random random(1);
  std::vector<std::clock_t> times;
  std::map<QueryClass, std::size_t> counts;
  for (int i = 0; i < 10'000; ++i) {
    const Query query = to_query(random_wide_query(random, 8, 16));
    const std::clock_t start = std::clock();
    ++counts[classify(query, Budget{}.within(10)).query_class];
    times.push_back((std::clock() - start) * 1'000'000 / CLOCKS_PER_SEC);
  }
  std::ranges::sort(times);
  std::string summary =
      fmt::format("median {} us, worst {} us", times[times.size() / 2], times.back());
  for (const auto& [name, count] : counts) summary += fmt::format(", {} {}", count, to_text(name));
  WARN(summary);
  CHECK(!counts.contains(QueryClass::unknown));
}

}  // namespace certus::test::dichotomy::search
