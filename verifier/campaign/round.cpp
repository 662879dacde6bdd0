#include "verifier/campaign/round.hpp"

#include <algorithm>

#include "reductions/formulas/formula_families.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "verifier/campaign/instances/generator.hpp"
#include "verifier/campaign/instances/stable_hash.hpp"

namespace certus {
namespace {

/// Only the hardness check is told the class. Each query opens with the two formulas that Cert_2
/// and Cert_3 cannot refute, and from then on every so many instances are small formulas.
std::optional<Cnf> formula_at(std::uint64_t position, Random& random) {
  constexpr std::uint64_t spacing = 8;
  if (position == 1 || position == 2) return complete_formula(static_cast<Literal>(position + 2));
  return position % spacing == spacing - 1 ? std::optional(small_formula(random)) : std::nullopt;
}

bool has_reduction(const Classification& found) {
  return found.complexity == Complexity::conp_complete &&
         (found.query_class != QueryClass::fork_tripath || found.tripath);
}

}  // namespace

RoundResult run_round(const Examiner& examiner, std::uint64_t seed, std::uint64_t number,
                      std::uint64_t instances) {
  const std::string query_text = format_query(examiner.query);
  const Random source = Random(seed).split(stable_hash(query_text)).split(number);
  Generator generator(examiner.query, examiner.claim.k, source.split(0));
  Random for_formulas = source.split(1);
  const bool reduces = examiner.claim == Claim{} && has_reduction(examiner.classification);
  const auto trial_at = [&](std::uint64_t position) -> Trial {
    if (position == 0) return {DatabaseBuilder(examiner.query).build(), "empty"};
    std::optional<Cnf> formula = reduces ? formula_at(position, for_formulas) : std::nullopt;
    return formula ? examiner.reduction_of(std::move(*formula)) : generator.next();
  };

  RoundResult result{{.queries = 1}};
  const std::uint64_t end = std::min(instances, (number + 1) * round_size);
  for (std::uint64_t position = number * round_size; position < end; ++position) {
    Trial trial = trial_at(position);
    Outcome outcome = examiner.examine(trial);
    result.tally.count(outcome, query_text);
    if (outcome.fault) {
      result.failure = {std::move(trial), std::move(*outcome.fault)};
      break;
    }
    generator.learn(trial, outcome);
  }
  return result;
}

}  // namespace certus
