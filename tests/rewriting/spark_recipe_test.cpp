#include <iostream>

#include "tests/support/catch.hpp"
#include "tests/support/workspace.hpp"

namespace certus::test {

TEST_CASE("the Spark recipe gives the answers of solve, with two executors", "[rewriting][spark]") {
  if (!find_program("spark-submit") || !find_program("duckdb")) {
    std::cout << "SKIPPED: spark-submit or duckdb is not on the PATH; see './dev engines'\n";
    return;
  }
  const Workspace folder;
  const auto run = [&](const std::vector<std::string>& command) {
    const ProcessResult result = run_process(command, {.directory = folder.path()});
    INFO(result.err);
    REQUIRE(result.status == 0);
    return result.out;
  };
  const auto certus = [&](std::vector<std::string> words) {
    words.insert(words.begin(), program_path());
    words.insert(words.end(),
                 {"--key", "r1=x", "--key", "r2=y", "-q",
                  "SELECT r1.x, r1.z FROM r1 JOIN r2 ON r1.y = r2.y WHERE r2.v < 1500"});
    return run(words);
  };
  run({program_path(), "generate", "tables", "--size", "20000", "--conflicting-rows", "0.5", "-o",
       "./"});
  run({"duckdb", "-c",
       "COPY (FROM 'R1.csv') TO 'r1.parquet'; COPY (FROM 'R2.csv') TO 'r2.parquet'"});
  certus({"rewrite", "--dialect", "spark", "-o", "certain.sql"});
  CHECK_THAT(run({"env", "SPARK_LOCAL_IP=127.0.0.1", "SPARK_SCALA_VERSION=2.13", "spark-submit",
                  "--master", "local-cluster[2,1,1024]", "--conf", "spark.ui.enabled=false",
                  "--conf", "spark.sql.shuffle.partitions=4", "--conf",
                  "spark.scheduler.minRegisteredResourcesRatio=1", "--total-executor-cores", "2",
                  source_path("recipes/spark.py"), "certain.sql", "answers", "r1=r1.parquet",
                  "r2=r2.parquet"}),
             has_text("with 2 executors"));
  const std::string expected = certus({"solve", "r1.parquet", "r2.parquet"});
  REQUIRE(expected.size() > 10'000);
  CHECK(run({"duckdb", "-csv", "-c", "FROM 'answers/*.parquet' ORDER BY ALL"}) == expected);
}

}  // namespace certus::test
