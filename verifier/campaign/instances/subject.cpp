#include "verifier/campaign/instances/subject.hpp"

#include "reductions/formula_reduction.hpp"

namespace certus {

Subject certus_subject() {
  return {.classify = [](const Query& query) { return classify(query, Budget{}); },
          .solve = solve,
          .reduce =
              [](const Query& query, const Classification& classification, const Cnf& formula) {
                const FormulaReduction reduction(query, classification, formula);
                return collect_facts(query, [&](const FactSink& sink) { reduction.emit(sink); });
              }};
}

}  // namespace certus
