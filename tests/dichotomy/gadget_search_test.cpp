#include "solver/dichotomy/gadgets/gadget_search.hpp"

#include <map>

#include "solver/dichotomy/atom_space.hpp"
#include "solver/dichotomy/classes/minimal_query.hpp"
#include "solver/dichotomy/classify.hpp"
#include "solver/dichotomy/query_space.hpp"
#include "solver/dichotomy/tripaths/tripath_search.hpp"
#include "tests/dichotomy/gadget_support.hpp"
#include "tests/support/catch.hpp"

namespace certus::test::dichotomy::gadgets {
namespace {

/// With no word from the classifier, and without minimising.
GadgetOutcome blind_search(const Query& query, std::uint64_t effort) {
  return find_gadget(FlatQuery::of_union({&query, 1}), query, effort, {});
}

Query path_of(std::string_view word) {
  std::string text;
  for (std::size_t i = 0; i < word.size(); ++i) {
    text += fmt::format("{}{}(x{} | x{})", i == 0 ? "" : ", ", word[i], i, i + 1);
  }
  return parse_query(text);
}

/// A hard query must get a gadget that checks, and no search may find one for an easy query.
bool agrees_with_its_dichotomy(const Query& query, std::uint64_t effort_if_easy) {
  INFO(format_query(query));
  const Classification found = classify(query, {});
  if (found.complexity == Complexity::ptime) {
    REQUIRE(!blind_search(query, effort_if_easy).gadget);
    return false;
  }
  REQUIRE(found.gadget);
  REQUIRE(verdict_on(query, *found.gadget) == "fork-gadget");
  return true;
}

}  // namespace

TEST_CASE("two atoms have a gadget exactly if the dichotomy calls them hard",
          "[dichotomy][gadgets]") {
  const Budget budget;
  TripathSearch tripaths(budget);
  std::size_t hard = 0;
  for (std::size_t arity = 1; arity <= scaled(4, 5); ++arity) {
    for (std::size_t key_length = 0; key_length <= arity; ++key_length) {
      QuerySpace(arity, key_length).for_each([&](const TwoAtomQuery& pair) {
        const bool is_hard = complexity_of(tripaths.class_of(pair)) == Complexity::conp_complete;
        const Query query = to_query(pair);
        hard += is_hard ? 1 : 0;
        if (blind_search(query, 30'000).gadget.has_value() != is_hard) FAIL(format_query(query));
      });
    }
  }
  CHECK(hard == scaled(1444, 1444 + 75'010));
}

TEST_CASE("self-join-free queries have a gadget exactly if they are hard", "[dichotomy][gadgets]") {
  Random random(1);
  std::size_t hard = 0;
  const std::size_t count = scaled(400, 4000);
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t atoms = i % 50 == 0 ? random.between(10, max_atoms) : random.between(2, 6);
    hard += agrees_with_its_dichotomy(random_query_of({atoms, 0, 0.05}, random), 100'000) ? 1 : 0;
  }
  CHECK(hard > count / 10);
  CHECK(hard < count / 10 * 9);
  if (is_large_run()) WARN(hard << " of " << count << " are hard");
}

TEST_CASE("paths have a gadget exactly if they are hard", "[dichotomy][gadgets]") {
  std::size_t hard = 0;
  std::size_t count = 0;
  for (std::vector<std::string> pending{"R"}; !pending.empty();) {
    const std::string word = pending.back();
    pending.pop_back();
    if (word.size() < scaled(5, 8)) pending.insert(pending.end(), {word + 'R', word + 'S'});
    if (word.size() < scaled(5, 8) && word.find('S') != std::string::npos)
      pending.push_back(word + 'T');
    if (word.size() < 3) continue;
    ++count;
    hard += agrees_with_its_dichotomy(path_of(word), scaled(200'000, 2'000'000)) ? 1 : 0;
  }
  CHECK(hard >= 20);
  if (is_large_run()) WARN(hard << " of " << count << " are hard");
  CHECK(blind_search(path_of("RXRXRYRY"), default_effort).gadget);
  Random random(2);
  std::string longest;
  while (longest.size() < max_atoms) longest += random.pick(std::string_view("RS"));
  CHECK(agrees_with_its_dichotomy(path_of(longest), 0));
}

TEST_CASE("the reference gadgets of three atoms are found", "[dichotomy][gadgets]") {
  std::size_t hard = 0;
  for (const auto& row : expected_rows("three-atoms.tsv")) {
    if (row[1] == "0") continue;
    INFO(row[0]);
    const Query query = parse_query(row[0]);
    const Classification found = classify(query, {}, Witness::find, census_effort);
    REQUIRE(found.query_class == QueryClass::fork_gadget);
    REQUIRE(verdict_on(query, found.gadget.value()) == "fork-gadget");
    ++hard;
  }
  CHECK(hard == 807);
}

TEST_CASE("every gadget that the census counts for keys of length 2 checks",
          "[dichotomy][gadgets]") {
  const AtomSpace space(3, 3, 2);
  std::size_t hard = 0;
  for (std::size_t part = 0; part < space.part_count(); part += scaled(7, 1)) {
    space.for_each_in_part(part, [&](const Query& query) {
      if (!is_minimal_and_connected(query)) return;
      const Classification found = classify(query, {}, Witness::find, census_effort);
      if (!found.gadget) return;
      ++hard;
      INFO(format_query(query));
      REQUIRE(verdict_on(query, *found.gadget) == "fork-gadget");
    });
  }
  CHECK(hard >= scaled(50, 781));
}

TEST_CASE("the search keeps to its effort, and more effort keeps its gadget",
          "[dichotomy][gadgets]") {
  const Query hard = parse_query(q2);
  const GadgetOutcome found = blind_search(hard, default_effort);
  CHECK(blind_search(hard, found.extent.steps).gadget.value().facts.size() ==
        found.gadget.value().facts.size());
  const GadgetOutcome cut = blind_search(hard, found.extent.steps - 1);
  CHECK(!cut.gadget);
  CHECK(!cut.extent.exhausted);
  CHECK(cut.extent.steps == found.extent.steps - 1);

  const Query open = parse_query("R(x | y), R(y | z), R(z | 'a')");
  CHECK(!classify(open, {}, Witness::skip).search);
  CHECK_THAT(classify(open, Budget{}.within(0)).reason, has_text("cut short"));
  CHECK_THAT(classify(open, {.memory_bytes = 1}).reason, has_text("cut short"));
}

TEST_CASE("the queries of several atoms are listed once each", "[dichotomy][gadgets]") {
  const auto count = [](const AtomSpace& space, bool only_cores) {
    std::uint64_t found = 0;
    space.for_each([&](const Query& query) {
      found += !only_cores || is_minimal_and_connected(query) ? 1 : 0;
    });
    return found;
  };
  for (const auto& [atoms, arity] :
       {std::pair(1, 3), {2, 4}, {3, 2}, {3, 3}, {4, 2}, {5, 1}, {6, 1}}) {
    const AtomSpace space(atoms, arity, 1);
    CHECK(count(space, false) == space.size());
  }
  for (std::size_t arity = 1; arity <= QuerySpace::max_arity; ++arity) {
    CHECK(AtomSpace(2, arity, 0).size() == QuerySpace(arity, 0).size());
  }
  CHECK(count(AtomSpace(3, 3, 1), true) == expected_rows("three-atoms.tsv").size());
  CHECK(count(AtomSpace(3, 3, 2), true) == 1745);
  CHECK_THROWS_AS(AtomSpace(3, 9, 1), InputError);
}

}  // namespace certus::test::dichotomy::gadgets
