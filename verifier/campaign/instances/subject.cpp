#include "verifier/campaign/instances/subject.hpp"

#include "reductions/formula_reduction.hpp"

namespace certus {

Subject certus_subject(std::uint64_t effort) {
  return {
      .classify =
          [effort](const Query& query) { return classify(query, Budget{}, Witness::find, effort); },
      .solve = solve,
      .reduce =
          [](const Query& query, const Classification& classification, const Cnf& formula) {
            const FormulaReduction reduction(query, classification, formula);
            return collect_facts(query, [&](const FactSink& sink) { reduction.emit(sink); });
          }};
}

}  // namespace certus
