#include "verifier/check/queries/gadget_check.hpp"

#include "tests/dichotomy/support.hpp"
#include "tests/support/catch.hpp"

namespace certus::test::dichotomy::gadget_checks {
namespace {

constexpr const char* types_of_ends = "global g\nport 0 a\nport 1 b\nport 2 c\n";
constexpr const char* smallest = "root S a e\nleaf R b e\nleaf R c e\n";

std::string verdict_of(const std::string& facts, const std::string& query = "R(x | y), S(z | y)",
                       const std::string& types = types_of_ends) {
  return verdict_on("certus-certificate 1\nkind gadget\nquery \"" + query + "\"\n" + types + facts +
                    "end\n");
}

/// The numbers of the conditions that the refusal names.
std::string broken(const std::string& facts, const std::string& query = "R(x | y), S(z | y)") {
  const std::string verdict = verdict_of(facts, query);
  std::string numbers;
  for (const char number : std::string_view("123456")) {
    if (verdict.find(std::string("condition ") + number) != std::string::npos) numbers += number;
  }
  return numbers.empty() ? verdict : numbers;
}

}  // namespace

TEST_CASE("a gadget that breaks one condition is refused for it", "[dichotomy][gadgets]") {
  const std::string base = smallest;
  REQUIRE(broken(base) == "fork-gadget");
  REQUIRE(broken(base + "down R k m\nup R k n\nforced R g g\nforced R j j\n") == "fork-gadget");

  CHECK(broken(base + "forced R k m\nforced R k n\n") == "1");
  CHECK(broken(base + "down R k m\nup R k m\n") == "1");
  CHECK(broken(base + "down R k m\nup R j n\n") == "1");
  CHECK(broken(base + "down R k m\nup S k n\n") == "1");
  CHECK(broken(base + "forced R b g\n") == "1");

  CHECK(broken("root S k e\nleaf R b e\nleaf R c e\n") == "2");
  CHECK(broken("root S a e\nleaf R c e\nleaf R b e\n") == "2");
  CHECK(broken("root S a g\nleaf R b g\nleaf R c g\n") == "26");
  // The root is the same fact in all copies of a clause.
  CHECK(broken("root S a a\nleaf R b a\nleaf R c a\n") == "26");

  CHECK(broken(base + "down R g m\nup R g n\n") == "3");
  CHECK(broken(base + "down R a m\nup R a n\n") == "3");

  CHECK(broken(base + "forced R g m\n") == "4");
  CHECK(broken(base + "forced R a b\n") == "4");

  CHECK(broken("root S a e\nleaf R b e\nleaf R c m\n") == "5");
  CHECK(broken("root S a e\nleaf R b m\nleaf R c e\n") == "5");
  CHECK(broken("root S a e\nleaf R b e\nleaf R c m\ndown S k m\nup S k n\n") == "5");

  CHECK(broken(base + "forced R k m\nforced S j m\n") == "6");
  CHECK(broken(base + "forced R k e\n") == "6");
  CHECK(broken("root S a g e\nleaf R b g e\nleaf R c g e\n", "R(x | y,u), S(z | y,v)") == "6");
  CHECK(broken("root S a a e\nleaf R b a e\nleaf R c a e\n", "R(x | y,u), S(z | y,v)") == "6");
}

TEST_CASE("the checker derives that copies are one in each of its ways", "[dichotomy][gadgets]") {
  // Two ports.
  CHECK(broken("root S a a b\nleaf R b a b\nleaf R c a b\n", "R(x | y,u), S(z | y,u)") ==
        "fork-gadget");
  // Two roots of one clause: only one of them is kept.
  CHECK(broken("root S a e\nleaf R b e a\nleaf R c e a\n", "R(x | y,z), S(z | y), S(z | u)") ==
        "fork-gadget");
  // Through an inner block.
  CHECK(
      broken("root S a e\nleaf R b m\nleaf R c m\ndown R k n\nup R k e\ndown S j m\nup S j n\n") ==
      "fork-gadget");
}

TEST_CASE("a malformed gadget is refused", "[dichotomy][gadgets]") {
  CHECK_THAT(verdict_of("root S a e e\n"), has_text("has 2 values"));
  CHECK_THAT(verdict_of("root T a e\n"), has_text("no relation 'T'"));
  CHECK_THAT(verdict_of("root\n"), has_text("starts with its relation"));
  CHECK_THAT(verdict_of("root S a NULL\n"), has_text("NULL"));
  CHECK_THAT(verdict_of("root S a e\nleaf R b e\n"), has_text("leaf"));
  CHECK_THAT(verdict_of(smallest, "R(x | y), S('a' | y)"), has_text("'a' is a constant"));
  CHECK_THAT(verdict_of(smallest, "R(x | y), S(z | y)", "global a\nport 0 a\n"),
             has_text("another type"));
  CHECK_THAT(verdict_of(smallest, "R(x | y), S(z | y)", "global\nport 1 b\n"),
             has_text("expected port 0"));
  CHECK_THAT(verdict_of(smallest, "q(y) :- R(x | y), S(z | y)"), has_text("answer"));
}

TEST_CASE("constants and answers are global, whatever a gadget says", "[dichotomy][gadgets]") {
  CHECK(broken(smallest, "R(x | 'e'), S(z | 'e')") == "26");
  CHECK_THAT(
      verdict_of(smallest, "q(y) :- R(x | y), S(z | y)", std::string("answer e\n") + types_of_ends),
      has_text("condition 6"));
}

TEST_CASE("a stored gadget still checks", "[dichotomy][gadgets]") {
  CHECK(verdict_on(fixture("gadget-v1.cert")) == "fork-gadget");
}

}  // namespace certus::test::dichotomy::gadget_checks
