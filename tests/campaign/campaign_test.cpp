#include <atomic>
#include <filesystem>

#include "solver/base/parallel.hpp"
#include "tests/campaign/support.hpp"

namespace certus::test::campaigns {
namespace {

CampaignReport run_in(const Workspace& workspace, const CampaignSettings& settings,
                      Shard shard = {}) {
  return run_campaign(settings, certus_subject(), {shard, workspace.path()});
}

CampaignSettings on_sample(std::size_t arity, std::uint64_t queries,
                           const char* claim = "theorems") {
  return {.range = {arity, arity, {}, queries}, .claim = parse_claim(claim), .instances = 8};
}

std::vector<CampaignReport> four_shards(const Workspace& workspace,
                                        const CampaignSettings& settings) {
  std::vector<CampaignReport> reports;
  for (const std::uint64_t index : {3, 1, 4, 2}) {
    reports.push_back(parse_campaign_report(json_text(run_in(workspace, settings, {index, 4})),
                                            "shard" + std::to_string(index)));
  }
  return reports;
}

TEST_CASE("four merged shards equal the unsharded campaign, on any number of jobs", "[campaign]") {
  CampaignSettings failing = on_sample(3, 18, "cert:1");
  failing.max_failures = 5;
  failing.shrink = false;
  const CampaignSettings settings = GENERATE_COPY(CampaignSettings{.range = {1, 2}, .instances = 8},
                                                  failing, on_query(cert2_query, 650, "cert:2"),
                                                  on_query(no_tripath_query, 900, "cert:1"));
  const Workspace workspace;
  set_job_count(1);
  const CampaignReport whole = run_in(workspace, settings);
  set_job_count(3);
  CHECK(json_text(merge_campaign_reports(four_shards(workspace, settings))) == json_text(whole));
  set_job_count(0);
  CHECK(whole.total().instances > 0);
  CHECK(whole.failures.size() == (settings.claim.k != 1 ? 0 : settings.query ? 1 : 5));
}

TEST_CASE("merging refuses missing, repeated, unfinished and foreign shards", "[campaign]") {
  const Workspace workspace;
  CampaignSettings settings{.range = {2, 2}, .instances = 2};
  std::vector<CampaignReport> reports = four_shards(workspace, settings);
  std::string cause;
  SECTION("missing") {
    reports.pop_back();
    cause = "shard 2/4 is missing";
  }
  SECTION("repeated") {
    reports.push_back(reports[2]);
    cause = "shard 4/4 is repeated";
  }
  SECTION("unfinished") {
    --reports[1].units_done;
    cause = "shard1: shard 1/4 is not finished";
  }
  SECTION("another seed") {
    settings.seed = 2;
    reports[1] = run_in(workspace, settings, {1, 4});
    cause = "another campaign";
  }
  SECTION("another number of shards") {
    reports[1] = run_in(workspace, settings, {1, 5});
    cause = "shard 1/5 does not go with shard 3/4";
  }
  SECTION("another version") {
    reports[1].program_version = "0.0.0";
    cause = "written by Certus 0.0.0";
  }
  CHECK_THROWS_WITH(merge_campaign_reports(reports), has_text(cause));
}

TEST_CASE("a campaign that dies again and again ends as one that never did", "[campaign]") {
  CampaignSettings settings = on_sample(3, 18, "cert:1");
  settings.shrink = false;
  const Workspace workspace;
  const CampaignRun run{.folder = workspace.path(), .resumable = true, .checkpoint_seconds = 0};
  std::atomic<int> lives = 0;
  Subject mortal = certus_subject();
  mortal.classify = [&](const Query& query) {
    if (--lives < 0) throw std::runtime_error("killed");
    return classify(query, {});
  };
  int deaths = 0;
  for (; deaths < 100 && !std::filesystem::exists(report_path(run)); ++deaths) {
    lives = 4;
    try {
      run_campaign(settings, mortal, run);
    } catch (const std::runtime_error& error) {
      REQUIRE(error.what() == std::string("killed"));
    }
  }
  CHECK(deaths >= 4);
  CHECK(read_file(report_path(run)) == json_text(run_in(workspace, settings)) + '\n');
  CHECK_FALSE(std::filesystem::exists(checkpoint_path(run)));

  settings.instances += 1;
  CHECK_THROWS_WITH(run_campaign(settings, certus_subject(), run), has_text("another campaign"));
}

TEST_CASE("a sample gives the rare classes their share", "[campaign]") {
  const Workspace workspace;
  CampaignSettings settings = on_sample(4, 30);
  settings.instances = 1;
  std::map<QueryClass, std::uint64_t> queries;
  for (const auto& [group, tally] : run_in(workspace, settings).groups)
    queries[group.query_class] += tally.queries;
  for (const QueryClass listed : two_atom_classes) CHECK(queries[listed] == 5);

  settings.range = {2, 2, 1, 1000};
  CHECK(run_in(workspace, settings).total().queries == 11);
  settings.range = {1, 3, {}, {}, {QueryClass::triangle_only, QueryClass::fork_tripath}};
  CHECK(run_in(workspace, settings).total().queries == 3);
}

TEST_CASE("the seed changes the instances", "[campaign]") {
  const Workspace workspace;
  CampaignSettings settings = on_query(cert2_query, 60, "cert:2");
  const Tally first = run_in(workspace, settings).total();
  settings.seed = 2;
  CHECK(run_in(workspace, settings).total() != first);
}

TEST_CASE("cert:2 is refuted beyond its class, and stands within it", "[campaign]") {
  const Workspace workspace;
  for (const char* query : {cert2_query, sjf_hard_query, triangle_query, fork_query}) {
    CampaignSettings settings = on_query(query, 30, "cert:2");
    settings.shrink = false;
    INFO(query);
    CHECK(run_in(workspace, settings).total().failed_queries == (query == cert2_query ? 0 : 1));
  }
  CHECK(run_in(workspace, on_query(triangle_query, 60, "matching")).failures.empty());
  CHECK(run_in(workspace, on_query(triangle_query, 60, "combined:2")).failures.empty());
  CHECK(run_in(workspace, on_query(fork_query, 60, "matching")).failures.size() == 1);
}

TEST_CASE("cert:3 is refuted on a fork query", "[campaign]") {
  const Workspace workspace;
  CampaignSettings settings = on_query(fork_query, 4, "cert:3");
  settings.shrink = false;
  const Tally total = run_in(workspace, settings).total();
  CHECK(total.failed_queries == 1);
  CHECK(total.beyond_cert3 == 1);
}

TEST_CASE("cert:2 and cert:3 are refuted on queries with a fork gadget", "[campaign]") {
  const Workspace workspace;
  CampaignSettings settings = on_sample(3, 6, GENERATE("cert:2", "cert:3"));
  settings.range.atom_count = 3;
  settings.range.classes = {QueryClass::fork_gadget};
  settings.max_failures = 0;
  const Tally total =
      run_campaign(settings, certus_subject(census_effort), {.folder = workspace.path()}).total();
  CHECK(total.queries == 6);
  CHECK(total.failed_queries == 6);
}

TEST_CASE("the generators refute cert:3 without being told of a gadget", "[campaign]") {
  const Workspace workspace;
  Subject unaware = certus_subject();
  unaware.classify = [](const Query&) { return Classification{}; };
  CampaignSettings settings = on_query("R(x | x,y), R(y | x,x), R(z | x,z)", 4, "cert:3");
  settings.shrink = false;
  const CampaignReport report = run_campaign(settings, unaware, {.folder = workspace.path()});
  CHECK(report.failures.at(0).generator == "gadget-candidate");
}

TEST_CASE("a shrunk counterexample needs every one of its facts", "[campaign]") {
  const Workspace workspace;
  const CampaignReport report = run_in(workspace, on_query(sjf_hard_query, 10, "cert:2"));
  const Instance found = load_failure(report.failures.at(0));
  const auto refutes = [&](const Database& database) {
    const SolveOptions cert2{.algorithm = Algorithm::cert, .k = 2, .use_theorems = false};
    return solve(found.query, database).answer == Answer::certain &&
           solve(found.query, database, cert2).answer != Answer::certain;
  };
  CHECK(refutes(found.database));
  CHECK(report.failures[0].facts == found.database.fact_count());
  const auto facts = found.database.blocks().facts();
  for (const FactId left_out : facts) {
    std::vector<FactId> rest(facts.begin(), facts.end());
    std::erase(rest, left_out);
    CHECK_FALSE(refutes(found.database.subset(rest)));
  }
}

TEST_CASE("an instance that reaches a limit is undecided, and not passed", "[campaign]") {
  const Workspace workspace;
  Subject limited = certus_subject();
  const Algorithm algorithm = GENERATE(Algorithm::sat, Algorithm::cert);
  limited.solve = [=](const Query& query, const Database& database, const SolveOptions& options) {
    return options.algorithm == algorithm ? Verdict{.limit_reached = true}
                                          : solve(query, database, options);
  };
  const char* claim = GENERATE("theorems", "cert:2");
  const Tally total =
      run_campaign(on_query(cert2_query, 20, claim), limited, {.folder = workspace.path()}).total();
  CHECK(total.undecided == 20);
  CHECK((algorithm == Algorithm::sat ? total.out_of_conflicts : total.out_of_steps) == 20);
  CHECK(total.certain + total.not_certain + total.failed_queries == 0);
}

TEST_CASE("queries beyond the paper's kind can be verified", "[campaign]") {
  const char* query =
      GENERATE("R(x | y)", "R(|), S(x |)", "R(x | y,'a1'), R(y | x,z)", "R(x | y), S(z | y)",
               "R(x | y), S(y | z), T(z | x)", "R(x | y), S(y | z), R(z | u)");
  const Workspace workspace;
  const Tally total = run_in(workspace, on_query(query, 60)).total();
  INFO(query);
  CHECK(total.certain + total.not_certain == 60);
  CHECK(std::min(total.certain, total.not_certain) > 0);
}

}  // namespace
}  // namespace certus::test::campaigns
