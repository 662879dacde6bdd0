#include "certus/certus.hpp"
#include "certus/rewrite.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/workspace.hpp"

namespace certus::test {

TEST_CASE("the library solves, classifies, reduces and checks", "[cli]") {
  const std::string q2 = "R(x,u | x,y), R(u,y | x,z)";
  const QueryReport report = classify(q2);
  CHECK(report.complexity == "conp-complete");
  CHECK(check(report.certificate, q2).claim == "fork-tripath");

  const Problem unsatisfiable = Problem::reduce(q2, "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n");
  const Result result = solve(unsatisfiable, {.want_certificate = true});
  CHECK(result.answer == Answer::certain);
  CHECK(check(result.certificate, Problem::parse(unsatisfiable.text())).valid);
  CHECK_FALSE(check(result.certificate, Problem::reduce(q2, "p cnf 2 2\n1 2 0\n-1 -2 0\n")).valid);

  const Problem pigeons = Problem::generate("pigeons", 4);
  CHECK(pigeons.fact_count() == 18);
  CHECK(solve(pigeons, {.algorithm = Algorithm::cert, .k = 2}).answer == Answer::unknown);
  CHECK(solve(pigeons, {.algorithm = Algorithm::sat, .timeout_seconds = 0}).answer ==
        Answer::unknown);
  CHECK_THROWS_AS(Problem::parse("R(a | b).", "R(x | "), InputError);
}

TEST_CASE("the library lists answers, with NULL as a value without text", "[cli]") {
  const Workspace folder;
  const Problem problem =
      Problem::load("q(v) :- t(i | v)", {folder.write("t.csv", "id,value\n1,a\n1,b\n2,c\n3,NA\n")},
                    {.null_texts = {"NA"}});
  CHECK(problem.columns() == std::vector<std::string>{"v"});
  CHECK(problem.block_count() == 3);
  const Answers certain = certain_answers(problem, {.want_certificate = true});
  CHECK((certain.rows == std::vector<Answers::Row>{{std::nullopt}, {"c"}}));
  CHECK(check(certain.certificate, problem).claim == "certain-answers");
  const Answers possible = possible_answers(problem, {.want_certificate = true});
  CHECK(possible.rows.size() == 4);
  CHECK(check(possible.certificate, problem).claim == "possible-answers");
}

TEST_CASE("the library takes SQL with keys, and checks a certificate against files", "[cli]") {
  const Workspace folder;
  const std::string orders = folder.write("orders.csv", "id,quantity\n1,12\n1,21\n2,5\n2,6.0\n");
  const Problem problem =
      Problem::load("SELECT id FROM orders WHERE quantity < 20", {orders}, {.keys = {"orders=id"}});
  const Answers certain = certain_answers(problem, {.want_certificate = true});
  CHECK(certain.rows == std::vector<Answers::Row>{{"2"}});
  CHECK(check_files(certain.certificate, {orders}).valid);
  folder.write("orders.csv", "id,quantity\n1,12\n1,21\n2,5\n2,60\n");
  CHECK_FALSE(check_files(certain.certificate, {orders}).valid);
}

TEST_CASE("the library rewrites, or says why not", "[cli]") {
  const Rewriting found =
      rewrite("SELECT id FROM orders WHERE item LIKE 'a%'",
              {.dialect = SqlDialect::sqlite,
               .schema = "CREATE TABLE orders (id int PRIMARY KEY, item text)"});
  CHECK(found.status == RewritingStatus::found);
  CHECK_THAT(found.sql, has_text("GLOB 'a*'"));
  const Rewriting cyclic = rewrite("R(x | y), S(y | x)", {.want_bounds = true});
  CHECK(cyclic.status == RewritingStatus::impossible);
  CHECK_THAT(cyclic.reason, has_text("R -> S -> R"));
  CHECK_THAT(cyclic.bounds->upper, has_text("JOIN"));
}

}  // namespace certus::test
