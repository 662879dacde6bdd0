#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "solver/dichotomy/classes/syntactic_class.hpp"
#include "solver/dichotomy/query_space.hpp"
#include "tests/dichotomy/support.hpp"
#include "tests/support/catch.hpp"
#include "verifier/census/census_report.hpp"

namespace certus::test::dichotomy::counting {
namespace {

/// The same for a query, its renamings and their swaps.
std::string orbit_of(const TwoAtomQuery& query) {
  const TwoAtomQuery swapped{query.key_length, query.variable_count, query.b, query.a};
  return std::min(format_query(to_query(query)), format_query(to_query(swapped)));
}

std::vector<CensusReport> stored_shards() {
  std::vector<CensusReport> reports;
  for (const char* name : {"census-v1-shard-1.json", "census-v1-shard-2.json"}) {
    reports.push_back(parse_census_report(fixture(name), name));
  }
  return reports;
}

}  // namespace

TEST_CASE("the reference census is reproduced", "[dichotomy]") {
  const auto rows = expected_rows("census.tsv");
  REQUIRE(rows.size() == 20);
  for (const auto& expected : rows) {
    CensusRow wanted{std::stoul(expected[0]), std::stoul(expected[1])};
    for (std::size_t i = 0; i < two_atom_classes.size(); ++i) {
      wanted[two_atom_classes[i]] = std::stoul(expected[i + 2]);
    }
    CHECK(take_census(wanted.arity, wanted.key_length, {}, {}).counts == wanted.counts);
    CHECK(QuerySpace(wanted.arity, wanted.key_length).size() == wanted.total());
  }
  CHECK(QuerySpace(6, 1).size() == 2'110'219);
}

TEST_CASE("the space has each query once, and random queries reach all of it", "[dichotomy]") {
  const std::size_t key_length = GENERATE(1, 2);
  std::set<std::string> listed;
  std::set<std::string> determined;
  QuerySpace(3, key_length).for_each([&](const TwoAtomQuery& query) {
    CHECK(listed.insert(orbit_of(query)).second);
    if (syntactic_case(query) == SyntacticCase::two_way_determined)
      determined.insert(orbit_of(query));
  });
  Random random(1);
  std::set<std::string> drawn;
  std::set<std::string> drawn_determined;
  for (int i = 0; i < 10'000; ++i) {
    drawn.insert(orbit_of(random_query(3, key_length, random)));
    drawn_determined.insert(orbit_of(random_two_way_determined_query(3, key_length, random)));
  }
  CHECK(drawn == listed);
  CHECK(drawn_determined == determined);
  CHECK_THROWS_AS(random_two_way_determined_query(3, 3, random), InputError);
  CHECK_THROWS_AS(QuerySpace(3, 4), InputError);
}

TEST_CASE("shards of a census merge into the whole", "[dichotomy]") {
  const std::uint64_t count = GENERATE(1, 4, 20);
  std::vector<CensusReport> reports;
  for (std::uint64_t index = count; index >= 1; --index) {
    const Shard shard{index, count};
    const CensusReport report{"1.0", shard, {take_census(4, 2, shard, {})}};
    reports.push_back(parse_census_report(census_json(report).dump(), "r.json"));
  }
  CHECK(merge_census_reports(reports).rows == std::vector{take_census(4, 2, {}, {})});
}

TEST_CASE("census reports of format 1 merge, unless the shards do not fit", "[dichotomy]") {
  std::vector<CensusReport> reports = stored_shards();
  CHECK(merge_census_reports(reports).rows.at(1) == take_census(3, 1, {}, {}));
  std::string cause;
  SECTION("missing") {
    reports.pop_back();
    cause = "shard 2/2 is missing";
  }
  SECTION("repeated") {
    reports.push_back(reports.front());
    cause = "shard 1/2 is repeated";
  }
  SECTION("another cut") {
    reports.back().shard.count = 3;
    cause = "shard 2/3 does not go with shard 1/2";
  }
  SECTION("another signature") {
    reports.back().rows.pop_back();
    cause = "other signatures";
  }
  SECTION("another version") {
    reports.back().program_version = "99";
    cause = "written by Certus 99";
  }
  SECTION("a count altered") {
    ++reports.back().rows[2][QueryClass::cert2];
    cause = "do not add up to the 117 queries";
  }
  CHECK_THROWS_WITH(merge_census_reports(reports), has_text(cause));
}

TEST_CASE("a damaged census report or shard is refused", "[dichotomy]") {
  const auto with = [](const char* pointer, const nlohmann::ordered_json& value) {
    auto json = nlohmann::ordered_json::parse(fixture("census-v1-shard-1.json"));
    json[nlohmann::ordered_json::json_pointer(pointer)] = value;
    return parse_census_report(json.dump(), "r.json");
  };
  CHECK_THROWS_WITH(with("/version", 3), has_text("needs a newer Certus"));
  CHECK_THROWS_WITH(with("/format", "other"), has_text("not a census report"));
  CHECK_THROWS_WITH(with("/shard/index", 3),
                    has_text("'index' must be a whole number from 1 to 2"));
  CHECK_THROWS_WITH(with("/rows/0/counts/cert2", -1), has_text("'cert2' must be"));
  CHECK_THROWS_WITH(with("/rows/0", 5), has_text("'arity' is missing"));
  CHECK_THROWS_WITH(parse_census_report("{\n\"format\":", "r.json"), has_text("r.json:2"));
  CHECK_THROWS_AS(parse_census_report(std::string(100'000, '['), "r.json"), InputError);
  CHECK(parse_shard("2/3") == Shard{2, 3});
  for (const char* bad : {"0/3", "4/3", "1", "1/", "a/b", "-1/2", "1/2/3"}) {
    CHECK_THROWS_AS(parse_shard(bad), InputError);
  }
}

TEST_CASE("a census counts what memory left open, and stops at a deadline", "[dichotomy]") {
  const CensusReport report{"1.0", {}, {take_census(3, 1, {}, {.memory_bytes = 1})}};
  CHECK(report.unknown_count() > 0);
  CHECK_THAT(census_table(report), has_text("unknown"));
  CHECK(parse_census_report(census_json(report).dump(), "r.json").rows == report.rows);
  CHECK_THROWS_AS(take_census(3, 1, {}, Budget{}.within(0)), LimitReached);
}

TEST_CASE("census lists queries in an order that does not depend on the threads", "[dichotomy]") {
  const Workspace workspace;
  const auto listed = [&](const char* jobs) {
    return workspace
        .certus({"census", "--arity", "5", "--key", "2", "--list", "--class", "triangle-only",
                 "--jobs", jobs})
        .out;
  };
  const std::string lines = listed("1");
  CHECK(std::ranges::count(lines, '\n') == 139);
  CHECK(lines == listed("3"));

  const auto json =
      nlohmann::json::parse(workspace
                                .certus({"census", "--arity", "3", "--list", "--class",
                                         "fork-tripath", "--json", "-o", "r.json"})
                                .out);
  CHECK(json["queries"] ==
        R"x([{"query": "R(x | y,z), R(y | u,x)", "class": "fork-tripath"}])x"_json);
  CHECK(json["rows"][1]["counts"]["no-tripath"] == 16);
  CHECK(json["rows"] == nlohmann::json::parse(workspace.read("r.json"))["rows"]);

  CHECK(workspace.certus({"census"}).status == 2);
  CHECK(workspace.certus({"census", "--arity", "3", "--key", "4"}).status == 2);
  CHECK(workspace.certus({"census", "--arity", "3", "--list", "--class", "path-fo"}).status == 2);
}

TEST_CASE("a stored census of three atoms still merges", "[dichotomy]") {
  std::vector<CensusReport> reports;
  for (const char* name : {"census-v2-shard-1.json", "census-v2-shard-2.json"}) {
    reports.push_back(parse_census_report(fixture(name), name));
  }
  const CensusRow row = merge_census_reports(reports).rows.at(0);
  CHECK(row == take_census(3, 1, {}, {}, reports[0].scope));
  CHECK(row[CensusGroup::hard] == 807);
  CHECK(row[CensusGroup::open] == 205);
  ++reports[1].scope.effort;
  CHECK_THROWS_WITH(merge_census_reports(reports), has_text("another effort"));
}

}  // namespace certus::test::dichotomy::counting
