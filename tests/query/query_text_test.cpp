#include "tests/support/loading.hpp"

namespace certus::test::io {

TEST_CASE("a query has relations, keys, variables, constants and a head", "[io][query]") {
  const Query query = parse_query("q(z) :- R1(x | y,z), R2(y | 'Paris',_,_,-1.50)");
  REQUIRE(query.relations.size() == 2);
  CHECK(query.relations[RelationId{1}] == Signature{"R2", 5, 1});
  CHECK(query.variables == IdVector<VariableId, std::string>{"x", "y", "z", "_", "_"});
  CHECK(query.head == std::vector{VariableId{2}});
  CHECK(query.atoms[1].terms == std::vector<Term>{VariableId{1}, Constant{"Paris"}, VariableId{3},
                                                  VariableId{4}, Constant{"-1.50"}});
}

TEST_CASE("each spelling of a query has one printed form, which reads back", "[io][query]") {
  const std::vector<std::pair<std::string, std::string>> spellings{
      {"R(x,u|x,y)∧R(u,y∣x,z)", "R(x,u | x,y), R(u,y | x,z)"},
      {"q() :- R(x|y) & S(y|).", "R(x | y), S(y |)"},
      {":- R(|x), S(|), T()", "R(| x), S(|), T(|)"},
      {"answer(x) ←\u00a0R(x |\n y) % comment", "q(x) :- R(x | y)"},
      {"R(x' | x’)", "R(x' | x')"},
      {"R(‘a b’, “c”, ’d’ | ‘O’Neil’, 'it''s')", R"(R('a b','c','d' | 'O’Neil','it\'s'))"},
      {R"(R('7', "007" | '', '\n\xff'))", R"(R(7,007 | '','\n\xff'))"},
      {R"("my table"("a b": x, 2: y | "3": 'c'))", R"("my table"("a b": x, 2: y | "3": 'c'))"},
      {"T(a: x, b: y | c: z), T(b: x, a: y | d: z)",
       "T(a: x, b: y | c: z, d: _), T(a: y, b: x | c: _, d: z)"}};
  for (const auto& [written, printed] : spellings) {
    CHECK(format_query(parse_query(written)) == printed);
    CHECK(parse_query(printed) == parse_query(written));
  }
}

TEST_CASE("a faulty query is refused with its cause", "[io][query]") {
  const std::vector<std::pair<std::string, std::string>> faults{
      {" ", "empty"},
      {"R(x,y)", "needs a bar"},
      {"R(x|y|z)", "only one bar"},
      {"R(x|y", "expected ')'"},
      {"R(x|y),", "expected an atom"},
      {"R(x|y) S(y|z)", "expected ','"},
      {"R(x|'y)", "not closed"},
      {R"(R(x|'C:\data'))", "unknown escape"},
      {"R(x|2020-01-01)", "quote a name or constant"},
      {"R(x|y), R(x,y|)", "disagree on its key"},
      {"R(x|y), R(x|y,z)", "arity 3 here, but 2"},
      {"R(a: x | b: y), R(b: x | a: y)", "disagree on its key"},
      {"R(a: x | y)", "every term, or of none"},
      {"R(a: x | b: y), R(x | y)", "every atom of a relation"},
      {"R(a: x | a: y)", "twice"},
      {"R(0: x |)", "count from 1"},
      {"q(w) :- R(x|y)", "occur in the body"},
      {"q(_) :- R(x|_)", "occur in the body"},
      {"q('x') :- R(x|y)", "occur in the body"}};
  for (const auto& [text, cause] : faults) {
    INFO(text);
    CHECK_THROWS_WITH(parse_query(text), has_text(cause));
  }
}

TEST_CASE("the caret stands under the fault, counting characters", "[io][query]") {
  CHECK_THROWS_WITH(parse_query("R(x|y),\nS(é|y z)"), has_text("\n  S(é|y z)\n        ^"));
}

TEST_CASE("the paper's shorthand is pointed out, and ordinary names are not", "[io][query]") {
  CHECK_THAT(shorthand_warning(parse_query("R(xu|xy), R(uy|xz)")).value_or(""),
             has_text("R(x,u | x,y), R(u,y | x,z)"));
  for (const char* text : {"R(x1|y2)", "R(id|city)", "R(xu,y|z)", "R(a: xy | b: z)"}) {
    CHECK_FALSE(shorthand_warning(parse_query(text)));
  }
  CHECK_THROWS_WITH(parse_instance("q() :- R(xu|xy).\nR(a,b|a,c).\n"), has_text("R(x,u | x,y)"));
}

}  // namespace certus::test::io
