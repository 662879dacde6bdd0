#include "reductions/gadgets/gadget_reduction.hpp"

#include <array>
#include <map>

#include "solver/dichotomy/gadgets/gadget_search.hpp"
#include "tests/dichotomy/gadget_support.hpp"
#include "tests/reductions/formula_checks.hpp"
#include "tests/support/catch.hpp"

namespace certus::test::dichotomy::gadget_reductions {
namespace {

/// One that does not vanish when its pure literals are removed.
Cnf formula_that_is(bool satisfiable, Random& random) {
  while (true) {
    Cnf formula = small_random_cnf(random);
    if (model_by_enumeration(formula).has_value() == satisfiable &&
        !with_three_occurrences(formula).cnf.clauses.empty()) {
      return formula;
    }
  }
}

Classification by_gadget(Gadget gadget) {
  return {.complexity = Complexity::conp_complete,
          .query_class = QueryClass::fork_gadget,
          .gadget = std::move(gadget)};
}

void require_mirrors(const Query& query, const Classification& classification, const Cnf& formula) {
  const std::string fault = fault_of_reduction(query, classification, formula);
  if (!fault.empty()) FAIL(fault << " for " << format_query(query) << "\n" << dimacs_of(formula));
}

/// Changes the type of an element, or puts another in the place of one.
void mutate(Gadget& gadget, Random& random) {
  const ElementId element = random.pick(gadget.elements.ids());
  if (random.chance(0.7)) {
    constexpr std::array types{global_element, only_port(0), only_port(1), only_port(2),
                               private_element};
    gadget.elements[element].ports = random.pick(types);
    return;
  }
  const ElementId other = random.pick(gadget.elements.ids());
  for (GadgetFact& fact : gadget.facts) std::ranges::replace(fact.values, element, other);
}

}  // namespace

TEST_CASE("Gadgets of random queries check, and their D[phi] mirrors the formula",
          "[reductions][gadgets]") {
  Random random(5);
  std::map<std::string_view, std::size_t> counts;
  const std::size_t count = scaled(400, 5000);
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t atoms = random.between(3, 5);
    const Query query = random_query_of({atoms, 1 + i % 3, 0.08, i % 4 == 0 ? 2U : 0U}, random);
    INFO(format_query(query));
    const Classification found = classify(query, {}, Witness::find, census_effort);
    ++counts[to_text(found.complexity)];
    REQUIRE(found.gadget.has_value() == (found.complexity == Complexity::conp_complete));
    if (!found.gadget) continue;
    REQUIRE(verdict_on(query, *found.gadget) == "fork-gadget");
    for (const bool satisfiable : {true, false}) {
      require_mirrors(query, by_gadget(*found.gadget), formula_that_is(satisfiable, random));
    }
  }
  CHECK(counts["conp-complete"] > count / 5);
  if (is_large_run())
    WARN(counts["conp-complete"] << " hard, " << counts["ptime"] << " in PTIME, "
                                 << counts["unknown"] << " open");
}

TEST_CASE("A gadget's D[phi] mirrors the odd formulas", "[reductions][gadgets]") {
  const std::string text =
      GENERATE("R(x | x,y), R(y | x,x), R(z | y,z)", "R(x | y), S(z | y), R(u | u), T('a' | v)",
               "q(a,b) :- R(x,u,a | x,y), R(u,y,b | x,z)", "q(w) :- R(x | y,w), S(z | y)",
               "R(x,u | x,y), R(u,y | x,z), R(u,y | x,v)");
  const Query query = parse_query(text);
  for (const Cnf& formula : corner_formulas())
    require_mirrors(query, classify_hard_query(query), formula);
}

TEST_CASE("Whatever the checker accepts as a gadget reduces formulas", "[reductions][gadgets]") {
  Random random(6);
  std::size_t accepted = 0;
  std::size_t refused = 0;
  while (accepted < scaled(150, 2000)) {
    const std::size_t atoms = random.between(2, 3);
    const Query query = random_query_of({atoms, 1 + refused % 2}, random);
    std::vector<Gadget> candidates = gadget_candidates(query, 10);
    for (Gadget& gadget : candidates) {
      mutate(gadget, random);
      if (verdict_on(query, gadget) != "fork-gadget") {
        ++refused;
        continue;
      }
      ++accepted;
      require_mirrors(query, by_gadget(gadget), formula_that_is(accepted % 4 != 0, random));
    }
  }
  CHECK(refused > accepted);
}

}  // namespace certus::test::dichotomy::gadget_reductions
