#include <algorithm>
#include <sstream>

#include "solver/formats/dimacs.hpp"
#include "tests/fuzz/fuzzer.hpp"

void certus::fuzz(std::string_view input) {
  const auto formula = unless_refused([&] { return parse_dimacs(input); });
  if (!formula) return;
  const Cnf& cnf = formula->cnf;
  for (const Literal literal : cnf.clauses.items()) {
    expect(literal != 0 && std::abs(literal) <= cnf.variable_count, "literals name variables");
  }
  std::ostringstream out;
  write_dimacs(out, cnf, std::vector{std::string(input)});
  const DimacsFormula again = parse_dimacs(out.str());
  expect(again.warnings.empty() && again.cnf.variable_count == cnf.variable_count &&
             again.cnf.clauses.size() == cnf.clauses.size() &&
             std::ranges::equal(again.cnf.clauses.items(), cnf.clauses.items()),
         "a written formula reads back");
}
