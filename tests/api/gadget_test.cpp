#include "certus/certus.hpp"
#include "tests/support/catch.hpp"

namespace certus::test {

TEST_CASE("the library finds, checks and reduces with a gadget", "[cli]") {
  const std::string query = "R(x | x,y), R(y | x,x), R(z | y,z)";
  const QueryReport report = classify(query);
  CHECK(report.query_class == "fork-gadget");
  CHECK(check(report.certificate, query).claim == "fork-gadget");
  CHECK_THAT(report.tikz, has_text("\\begin{tikzpicture}"));
  CHECK_THAT(report.dot, has_text("<b>root: "));
  CHECK(classify_with(query, {.effort = 0}).complexity == "unknown");
  CHECK(solve(Problem::reduce(query, "p cnf 1 2\n1 0\n-1 0\n")).answer == Answer::certain);
}

TEST_CASE("the library classifies SQL and the paper's shorthand", "[cli]") {
  CHECK(classify("R(xu|xy), R(uy|xz)").warnings.size() == 1);
  CHECK(classify_with("R(xu|xy), R(uy|xz)", {.single_letters = true}).query_class ==
        "fork-tripath");
  const std::string sql = "SELECT EXISTS (SELECT 1 FROM r, s WHERE r.v = s.v)";
  CHECK(classify_with(sql, {.keys = {"r=k", "s=k"}}).complexity == "conp-complete");
  CHECK(classify_with(sql, {.keys = {"r=k", "s=v"}}).complexity == "ptime");
}

}  // namespace certus::test
