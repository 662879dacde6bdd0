#include "certus/explain.hpp"

#include "tests/support/catch.hpp"
#include "tests/support/workspace.hpp"

namespace certus::test {

TEST_CASE("the library lists conflicts, grades answers and explains them", "[api][explain]") {
  const Workspace folder;
  const std::vector sources{
      folder.write("towns.csv", "id,town\n1,lexds\n1,leeds\n1,leeds\n1,leeds\n2,york\n")};
  ReadOptions reading;
  reading.keys = {"id"};
  const std::string query = "SELECT town FROM towns";
  CHECK_THROWS_WITH(all_answers(Problem::load(query, sources, reading)), has_text("keep_origins"));

  const std::vector<KeyRows> conflicts = find_conflicting_keys(sources, reading);
  REQUIRE(conflicts.size() == 1);
  CHECK(conflicts[0].differing == std::vector<std::size_t>{1});
  CHECK(conflicts[0].versions.at(0).values == Answers::Row{"1", "leeds"});
  CHECK(conflicts[0].versions.at(0).places.size() == 3);
  CHECK_THAT(conflicts_report(sources, reading), has_text("<td class='marked'><span>lexds<"));

  reading.keep_origins = true;
  const Problem problem = Problem::load(query, sources, reading);
  const AllAnswers all = all_answers(problem);
  REQUIRE(all.answers.size() == 3);
  CHECK(all.answers[0].values == Answers::Row{"leeds"});
  CHECK(all.answers[0].share.value == 0.75);
  CHECK(all.answers[2].standing == Standing::certain);
  CHECK(all.fix_first.at(0).stake.alone == 2);
  CHECK_THAT(answers_report(problem), has_text("settles 2 doubtful answers"));

  const Explanation doubtful = explain(problem, {"leeds"});
  CHECK((doubtful.standing == Standing::doubtful && doubtful.is_minimal));
  CHECK(doubtful.losing.at(0).versions.at(0).places.at(0).line == 2);
  CHECK(doubtful.keeping.at(0).versions.at(0).places.size() == 3);
  CHECK(explain(problem, {"york"}).forcing.size() == 1);
  CHECK(explain(problem, {"hull"}).standing == Standing::impossible);
  CHECK_THROWS_AS(explain(problem), InputError);
  CHECK(explain(Problem::load("q() :- towns(i | 'lexds')", sources, reading)).share.value == 0.25);
}

}  // namespace certus::test
