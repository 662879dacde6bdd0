#include <fmt/core.h>

#include <memory>

#include "reductions/families/makers.hpp"
#include "reductions/formula_reduction.hpp"
#include "reductions/formulas/formula_families.hpp"
#include "reductions/instance_file.hpp"
#include "solver/query/atoms/scanner.hpp"

namespace certus {
namespace {

struct HardFormula {
  Cnf cnf;
  Answer answer = Answer::unknown;
};

HardFormula requested_formula(const FamilyRequest& request) {
  constexpr std::uint64_t largest = 10'000'000;
  const std::string kind = request.formula.value_or("random");
  const auto size = [&](std::uint64_t low, std::uint64_t high) {
    return static_cast<Literal>(size_between(request, low, high));
  };
  const Answer answer = request.answer.value_or(Answer::certain);
  const bool unsatisfiable = answer == Answer::certain;
  Random random(request.seed);
  if (kind == "pigeonhole") {
    const Literal holes = size(1, 400);
    return {pigeonhole_formula(unsatisfiable ? holes + 1 : holes, holes), answer};
  }
  if (kind == "parity") {
    const auto charge = unsatisfiable ? TotalCharge::odd : TotalCharge::even;
    return {parity_formula(size(2, largest), charge, random), answer};
  }
  if (kind != "random" && kind != "planted") {
    throw InputError(fmt::format("--formula takes random, planted, pigeonhole or parity, not {}",
                                 excerpt(kind)));
  }
  if (request.answer) throw InputError("--answer applies only to pigeonhole and parity formulas");
  if (kind == "planted") return {planted_formula(size(3, largest), random), Answer::not_certain};
  return {threshold_formula(size(3, largest), random)};
}

}  // namespace

GeneratedInstance make_hard(const Query& query, const FamilyRequest& request) {
  const InstanceQuery forms = instance_query(query);
  const Classification classification =
      classify_hard_query(forms.asked, request.budget, request.effort.value_or(default_effort));
  HardFormula formula = requested_formula(request);
  auto reduction = std::make_shared<FormulaReduction>(forms.asked, classification, formula.cnf);
  return {forms.written, formula.answer,
          [reduction](const FactSink& sink) { reduction->emit(sink); }, std::move(formula.cnf)};
}

}  // namespace certus
