#include "api/access.hpp"
#include "reductions/families/family.hpp"
#include "reductions/formula_reduction.hpp"
#include "solver/formats/dimacs.hpp"

namespace certus {

Problem Problem::reduce(std::string_view query, std::string_view dimacs) {
  const Query hard = parse_query(query);
  DimacsFormula formula = parse_dimacs(dimacs);
  const FormulaReduction reduction(hard, classify(hard, Budget{}), std::move(formula.cnf));
  Database database = collect_facts(hard, [&](const FactSink& sink) { reduction.emit(sink); });
  return ProblemAccess::wrap({hard, std::move(database), std::move(formula.warnings)});
}

Problem Problem::generate(std::string_view family, std::uint64_t size, std::uint64_t seed,
                          std::string_view query) {
  const GeneratedInstance made =
      certus::generate({std::string(family), optional_query(query), size, seed});
  return ProblemAccess::wrap({made.query, made.database()});
}

}  // namespace certus
