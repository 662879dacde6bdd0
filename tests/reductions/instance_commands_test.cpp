#include <fmt/core.h>

#include <filesystem>
#include <nlohmann/json.hpp>
#include <sstream>

#include "reductions/families/family.hpp"
#include "reductions/formulas/assignment.hpp"
#include "solver/formats/dimacs.hpp"
#include "tests/reductions/reduction_checks.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/workspace.hpp"

namespace certus::test {
namespace {

using CommandWords = std::vector<std::string>;

constexpr std::string_view three_clauses = "p cnf 3 3\n-1 2 3 0\n-1 -2 3 0\n1 -2 -3 0\n";

std::string output_of(const Workspace& space, const CommandWords& words) {
  const ProcessResult result = space.certus(words);
  INFO(result.err);
  REQUIRE(result.status == 0);
  return result.out;
}

nlohmann::json json_of(const Workspace& space, CommandWords words) {
  words.emplace_back("--json");
  return nlohmann::json::parse(output_of(space, words));
}

void check_refusal(const Workspace& space, const CommandWords& words, const std::string& cause) {
  const ProcessResult result = space.certus(words);
  CHECK(result.status == 2);
  CHECK_THAT(result.err, has_text(cause));
}

/// Reduces, solves and recovers the assignment with the program. False if `solve` ran out of time.
bool solves_through_reduction(const std::string& query, const std::string& formula,
                              bool satisfiable, int seconds) {
  INFO(formula << " for " << query);
  const Workspace space;
  output_of(space, {"reduce", "-q", query, formula, "-o", "d.cqa"});
  CommandWords solve{
      "solve", "d.cqa", "--json", "--jobs", "1", "--timeout", std::to_string(seconds)};
  if (satisfiable) solve.insert(solve.end(), {"--certificate", "repair"});
  const ProcessResult solved = space.certus(solve);
  if (solved.status == 3) return false;
  REQUIRE(nlohmann::json::parse(solved.out)["answer"] == (satisfiable ? "not-certain" : "certain"));
  if (!satisfiable) return true;
  const Cnf cnf = read_dimacs(formula).cnf;
  const std::string model =
      output_of(space, {"reduce", "-q", query, formula, "--from-repair", "repair"});
  CHECK(!first_false_clause(cnf, parse_assignment(model, "model", cnf.variable_count)));
  return true;
}

/// Five queries of each hard class. Pairs that run out of time are listed, and do not fail.
void check_public_formulas(std::uintmax_t largest_file, int seconds) {
  const auto data = public_data();
  if (!data) return;
  const std::array queries{"R(x,u | x,v), R(v,y | u,y)", "R(x | x,y), R(z | y,y)",
                           "R(x | y,z), R(u | z,y)",     "R(x,y | z), R(y,u | z)",
                           "R(x,y,z | u), R(y,z,v | u)", "R(x,u | x,y), R(u,y | x,z)",
                           "R(x | y,z), R(y | u,x)",     "R(x,x | y,z), R(y,z | x,y)",
                           "R(x,y | z,u), R(x,z | v,y)", "R(x,y,z | u), R(y,u,x | z)"};
  std::istringstream manifest(read_file(*data / "cnf/MANIFEST.tsv"));
  std::size_t answered = 0;
  std::string rest;
  std::getline(manifest, rest);
  for (std::string name, status; manifest >> name >> status && std::getline(manifest, rest);) {
    const std::filesystem::path formula = *data / "cnf" / name;
    if (std::filesystem::file_size(formula) > largest_file) continue;
    for (const char* query : queries) {
      if (solves_through_reduction(query, formula, status == "SAT", seconds)) {
        ++answered;
      } else {
        WARN(fmt::format("no answer in {} s: {} for {}", seconds, name, query));
      }
    }
  }
  CHECK(answered >= 50);
}

TEST_CASE("Small public formulas keep their status as databases", "[reductions][public]") {
  check_public_formulas(100, 20);
}

TEST_CASE("All public formulas keep their status as databases", "[.][all-formulas]") {
  check_public_formulas(UINTMAX_MAX, 20);
}

TEST_CASE("reduce translates repairs and assignments both ways", "[reductions]") {
  const Workspace space;
  const std::string formula = space.write("phi.cnf", three_clauses);
  const std::string query(q2_text);
  CHECK(solves_through_reduction(query, formula, true, 60));
  CHECK(solves_through_reduction(
      query, space.write("no.cnf", "p cnf 1 2\r\n1 0 -1\r\n0\r\n%\r\n0\r\n"), false, 60));

  const auto reduced = json_of(space, {"reduce", "-q", query, formula, "-o", "d.cqa"});
  CHECK(reduced["class"] == "fork-tripath");
  CHECK(reduced["facts"] == json_of(space, {"solve", "d.cqa"})["facts"]);
  space.write("model", "s SATISFIABLE\nv 1 -2 3 0\n");
  output_of(space, {"reduce", "-q", query, formula, "--from-assignment", "model", "-o", "repair"});
  output_of(space, {"check", "repair", "d.cqa"});
  CHECK(json_of(space, {"reduce", "-q", query, formula, "--from-repair", "repair"})["assignment"] ==
        nlohmann::json{1, -2, 3});

  space.write("wrong", "v 1 2 -3 0\n");
  check_refusal(space, {"reduce", "-q", query, formula, "--from-assignment", "wrong", "-o", "r2"},
                "wrong: the assignment makes clause 2 false");
  CHECK(!std::filesystem::exists(space.path("r2")));
  check_refusal(space, {"reduce", "-q", query, "no.cnf", "--from-repair", "repair"},
                "is not in the");
  check_refusal(space, {"reduce", "-q", "R(x | y), S(z | y)", formula, "--from-repair", "repair"},
                "about the query");
}

TEST_CASE("reduce warns, refuses and draws", "[reductions]") {
  const Workspace space;
  const std::string query(q2_text);
  space.write("phi.cnf", three_clauses);
  check_refusal(space, {"reduce", "-q", "R(x | y), R(y | z)", "phi.cnf"}, "class cert2");
  check_refusal(space, {"reduce", "-q", query, "phi.cnf", "-o", "./phi.cnf"}, "phi.cnf");
  check_refusal(space, {"reduce", "-q", query, "phi.cnf", "--json"}, "name a file");
  check_refusal(space, {"reduce", "-q", query, "phi.cnf", "-o", "a.dot", "--draw", "a.dot"},
                "both name a.dot");
  CHECK(space.read("phi.cnf") == three_clauses);
  CHECK_THAT(space.certus({"reduce", "-q", query, "-"}, "p cnf 1 5\n1 0\n").err,
             has_text("warning"));

  output_of(space, {"reduce", "-q", "R(x | y,'<b>'), S(z | y)", "phi.cnf", "--draw", "d.dot"});
  CHECK_THAT(space.read("d.dot"), has_text("¬x1: ") && has_text("&lt;b&gt;") && has_text(" -- "));
  output_of(space,
            {"generate", "hard", "--size", "20", "--save-formula", "big.cnf", "-o", "big.cqa"});
  check_refusal(space, {"reduce", "-q", query, "big.cnf", "--draw", "big.dot"}, "too many to draw");
}

TEST_CASE("reduce --from-sjf keeps the two tables apart", "[reductions]") {
  const Workspace space;
  // Merely poured into one relation, the two rows of a.csv would be a solution.
  space.write("a.csv", "k,v\n1,2\n2,two words\n");
  for (const auto& [row, answer] : {std::pair("9,9", "not-certain"), std::pair("2,9", "certain")}) {
    space.write("b.csv", fmt::format("k,v\n{}\n", row));
    output_of(space, {"reduce", "-q", "R(x | y), R(y | z)", "--from-sjf", "R1=a.csv", "R2=b.csv",
                      "-o", "both.cqa"});
    CHECK(json_of(space, {"solve", "both.cqa"})["answer"] == std::string(answer));
  }
}

TEST_CASE("Instances can be written as tables", "[reductions]") {
  const Workspace space;
  CHECK(json_of(space, {"generate", "tables", "--size", "200", "-o", "t/"})["files"] ==
        nlohmann::json{"t/R1.csv", "t/R2.csv", "t/query.cqa"});
  output_of(space, {"generate", "tables", "--size", "200", "-o", "t.cqa"});
  const auto answers = json_of(space, {"solve", "t.cqa"})["answers"];
  CHECK(answers.size() > 10);
  CHECK(json_of(space, {"solve", "t/query.cqa", "t/R1.csv", "t/R2.csv"})["answers"] == answers);

  const std::string named = "R(id: x | next: y), R(id: y | next: z)";
  output_of(space, {"generate", "chain", "-q", named, "--size", "10", "-o", "chain.csv"});
  CHECK(json_of(space, {"solve", "-q", named, "chain.csv"})["answer"] == "certain");
  check_refusal(space, {"generate", "tables", "--size", "9", "-o", "t.csv"}, "one relation");
}

TEST_CASE("A seed gives the same bytes on every platform and in every version", "[reductions]") {
  const Workspace space;
  for (const Family& family : all_families()) {
    const std::string name(family.name);
    const std::string fixture = source_path("tests/fixtures/generated/" + name + ".cqa");
    CommandWords words{"generate", name, "--size", name == "hard" ? "3" : "6", "--seed", "7"};
    if (name == "hard") words.insert(words.end(), {"-q", "R(x | y), S(z | y)"});
    const auto after_version = [](const std::string& text) {
      return text.substr(text.find("# command"));
    };
    CHECK(after_version(output_of(space, words)) == after_version(read_file(fixture)));
    output_of(space, {"solve", fixture});
  }
}

TEST_CASE("The solver does not read the expected answer", "[reductions]") {
  const Workspace space;
  std::string text = output_of(space, {"generate", "pigeons", "--size", "4"});
  const std::string recorded = "# expected: certain";
  REQUIRE_THAT(text, has_text(recorded));
  space.write("lie.cqa",
              text.replace(text.find(recorded), recorded.size(), "# expected: not-certain"));
  CHECK(json_of(space, {"solve", "lie.cqa"})["answer"] == "certain");
}

}  // namespace
}  // namespace certus::test
