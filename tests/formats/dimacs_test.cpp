#include "solver/formats/dimacs.hpp"

#include <sstream>

#include "tests/support/loading.hpp"

namespace certus::test::io {
namespace {

std::string dimacs_of(const Cnf& cnf) {
  std::ostringstream out;
  write_dimacs(out, cnf);
  return out.str();
}

}  // namespace

TEST_CASE("a DIMACS file reads the same however it was saved", "[io][dimacs]") {
  const std::string clean = "p cnf 3 2\n1 -2 0\n2 3 0\n";
  std::vector<Form> forms = saved_forms("c café\n" + clean);
  forms.insert(forms.end(),
               {{"SATLIB's ending", clean + "%\n0\n\n"},
                {"tabs", replaced(clean, " ", " \t")},
                {"clauses across lines", "p cnf 3 2\n1\n-2 0 2\nc between\n+3 0"},
                {"a lone 0 ends a clause", "p cnf 3 2\n1 -2\n0\n2 3\n0\n"},
                {"a very long comment", "c" + std::string(200'000, 'x') + "\n" + clean},
                {"a comment like a header", "c p cnf 9 9\n" + clean},
                {"comments after data", replaced(clean, "\n", " c 5 0\n")}});
  for (const std::string suffix : {".gz", ".bz2", ".xz"}) {
    forms.push_back({suffix, read_file(source_path("tests/fixtures/io/formula.cnf" + suffix))});
  }
  const Workspace workspace;
  for (const Form& form : forms) {
    DYNAMIC_SECTION(form.name) {
      const DimacsFormula formula = read_dimacs(workspace.write("f.cnf", form.bytes));
      CHECK(dimacs_of(formula.cnf) == clean);
      CHECK(formula.warnings.empty());
    }
  }
}

TEST_CASE("empty formulas, empty clauses and unused variables are kept", "[io][dimacs]") {
  for (const char* text : {"p cnf 0 0\n", "p cnf 0 1\n0\n", "p cnf 9 4\n0\n1 1 -1 0\n0\n0\n"}) {
    const DimacsFormula formula = parse_dimacs(text);
    CHECK(dimacs_of(formula.cnf) == text);
    CHECK(formula.warnings.empty());
  }
}

TEST_CASE("a header that disagrees with the body gets a warning", "[io][dimacs]") {
  const std::vector<std::pair<std::string, std::string>> doubts{
      {"p cnf 2 5\n1 -2 0\n", "announces 5 clauses, but the file has 1"},
      {"p cnf 2 2000000000\n1 -2 0\n", "announces 2000000000 clauses"},
      {"p cnf 1 1\n1 -2 0\n", "announces 1 variables, but the largest is 2"},
      {"p cnf 90000000 1\n1 -2 0\n", "announces 90000000 variables"},
      {"p cnf 2 1\n1 -2\n", "does not end in 0"},
      {"p cnf 2 1\n1 -2 0\n0\n", "not read as an empty clause"},
      {"1 -2 0\n", "header is missing"}};
  for (const auto& [text, warning] : doubts) {
    const DimacsFormula formula = parse_dimacs(text);
    CHECK(dimacs_of(formula.cnf) == "p cnf 2 1\n1 -2 0\n");
    REQUIRE(formula.warnings.size() == 1);
    CHECK_THAT(formula.warnings[0], has_text(warning));
  }
}

TEST_CASE("a faulty DIMACS file is refused with its line", "[io][dimacs]") {
  const std::vector<std::pair<std::string, std::string>> faults{
      {"", "no 'p cnf' header and no clauses"},
      {"p wcnf 1 1\n", "f:1: only 'p cnf'"},
      {"p cnf 2\n1 2 0\n", "the header must read"},
      {"p cnf 2 1 7\n1 2 0\n", "f:1: the header must read"},
      {"p cnf 2 1\n1 x 0\n", "f:2: expected a literal, not 'x'"},
      {"p cnf 2 1\r1 2.5 0\r", "f:2: expected a literal, not '2.5'"},
      {"p cnf 2 1\n1 -99999999999999999999 0\n", "f:2: variables may be numbered up to"},
      {"p cnf 1 1\n1 0\np cnf 1 1\n", "f:3: a second header"},
      {"p cnf 1 2\n1 0\n%\n-1 0\n", "f:4: the formula goes on after '%'"}};
  for (const auto& [text, cause] : faults) {
    CHECK_THROWS_WITH(parse_dimacs(text, "f"), has_text(cause));
  }
}

TEST_CASE("a comment cannot add clauses to a written formula", "[io][dimacs]") {
  std::ostringstream out;
  write_dimacs(out, parse_dimacs("p cnf 1 1\n1 0").cnf, Texts{"a\n-1 0\r0"});
  CHECK(dimacs_of(parse_dimacs(out.str()).cnf) == "p cnf 1 1\n1 0\n");
}

}  // namespace certus::test::io
