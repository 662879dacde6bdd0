// Commands that a user is likely to type, and that must not mislead.

#include "tests/support/catch.hpp"
#include "tests/support/workspace.hpp"

namespace certus::test {
namespace {

using Words = std::vector<std::string>;

/// One use of each command that takes a query, which is to be appended.
std::vector<Words> commands_with_a_query(const Workspace& folder) {
  folder.write("d.cqa", "R(a,b,a,c).\n");
  folder.write("phi.cnf", "p cnf 1 2\n1 0\n-1 0\n");
  return {{"solve", "d.cqa", "-q"},
          {"encode", "d.cqa", "-q"},
          {"classify"},
          {"reduce", "phi.cnf", "-q"},
          {"generate", "random", "--size", "3", "-q"},
          {"verify", "--instances", "3", "-q"},
          {"compare", "-f", "random", "--sizes", "3", "-a", "auto", "-o", "out", "-q"}};
}

}  // namespace

TEST_CASE("every command warns of the paper's shorthand", "[cli]") {
  const Workspace folder;
  for (Words words : commands_with_a_query(folder)) {
    words.emplace_back("R(xu|xy), R(uy|xz)");
    CAPTURE(words);
    CHECK_THAT(folder.certus(words).err, has_text("write R(x,u | x,y), R(u,y | x,z)"));
  }
}

TEST_CASE("every command takes its query from a file, and spares that file", "[cli]") {
  const Workspace folder;
  const std::string text = "q() :- R(x,u | x,y), R(u,y | x,z).\nR(a,b | c,d).\n";
  folder.write("query.cqa", text);
  for (Words words : commands_with_a_query(folder)) {
    words.emplace_back("query.cqa");
    const ProcessResult result = folder.certus(words);
    CAPTURE(words, result.err);
    CHECK(result.status == 0);
  }
  for (const char* output : {"query.cqa", "./"}) {
    CHECK_THAT(
        folder.certus({"generate", "hard", "--size", "5", "-q", "query.cqa", "-o", output}).err,
        has_text("never overwritten"));
  }
  CHECK(folder.read("query.cqa") == text);
  CHECK_THAT(folder.certus({"classify", "d.cqa"}).err, has_text("d.cqa: there is no query"));
}

TEST_CASE("a tripath is checked against the query of the file after it", "[cli]") {
  const Workspace folder;
  const std::string q2 = source_path("data/queries/q2.cqa");
  REQUIRE(folder.certus({"classify", q2, "--certificate", "c"}).status == 0);
  CHECK(folder.certus({"check", "c", q2}).status == 0);
  CHECK(folder.certus({"check", "c", source_path("data/queries/q3.cqa")}).status == 1);
  CHECK(folder.certus({"check", "c", "absent.cqa"}).status == 2);
  CHECK(folder.certus({"check", "c", source_path("data/shipping/orders.csv")}).status == 2);
}

TEST_CASE("replaying a failed claim without the claim says so", "[cli]") {
  const Workspace folder;
  REQUIRE(folder.certus({"verify", "-q", "R(x | y,z), R(z | x,y)", "--claim", "cert:2"}).status ==
          1);
  const std::string file =
      std::filesystem::directory_iterator(folder.path("certus-failures"))->path();
  CHECK_THAT(folder.certus({"verify", "--replay", file}).err, has_text("without --claim"));
  CHECK(folder.certus({"verify", "--replay", file, "--claim", "cert:2"}).err.empty());
}

TEST_CASE("each likely slip is told what to do", "[cli]") {
  const auto [words, message] = GENERATE(table<Words, std::string>({
      {{"verify", "-q", "R(x | y), y > 3"}, "no comparisons"},
      {{"classify", "R(x | y), not S(y |)"}, "no negation"},
      {{"classify", "R(x | y), ¬S(y |)"}, "no negation"},
      {{"classify", "∃x,y R(x | y)"}, "leave out the quantifier"},
      {{"verify", "-q", "SELECT name FROM staff"}, "SQL is not read"},
      {{"classify", "SELECT name FROM staff"}, "--key staff="},
      {{"classify", "R(id: x | Zip code: z)"}, "quote a name"},
      {{"generate", "pigeons", "--size", "4", "-o", "p.tsv"}, "not as .tsv"},
      {{"compare", "-f", "pigeons", "--program", "/bin/true", "-o", "o"}, "a build of certus"},
      {{"reduce", "-q", "R(x,u | x,y), R(u,y | x,z)", "pure.cnf", "-o", "o.cqa"},
       "satisfied every clause"},
      {{"solve", "nulls.cqa"}, "nulls and empty texts"},
  }));
  const Workspace folder;
  folder.write("pure.cnf", "p cnf 3 2\n1 2 0\n2 3 0\n");
  folder.write("nulls.cqa", "q(v) :- R(k | v).\nR(1 | \\N).\nR(2 | \"\").\n");
  CHECK_THAT(folder.certus(words).err, has_text(message));
}

}  // namespace certus::test
