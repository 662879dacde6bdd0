#include "verifier/campaign/round.hpp"

#include <algorithm>

#include "reductions/formula_reduction.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "verifier/campaign/instances/generator.hpp"
#include "verifier/campaign/instances/stable_hash.hpp"

namespace certus {
namespace {

/// The formula, if any, whose D[phi] by the reduction of the query's class is the instance at this
/// position. The theorems open with the two that Cert_2 and Cert_3 cannot refute, and from then on
/// every so many instances are small formulas. A claim gets one, in case the blind search for a
/// gadget stops short of the classifier's.
std::optional<Cnf> formula_at(std::uint64_t position, const Examiner& examiner, Random& random) {
  constexpr std::uint64_t spacing = 8;
  if (!can_reduce(examiner.query, examiner.classification)) return std::nullopt;
  if (examiner.claim != Claim{}) {
    const bool is_due = position == 1 && !as_two_atom_query(examiner.query);
    return is_due ? std::optional(formula_beyond(examiner.claim.k)) : std::nullopt;
  }
  if (position == 1 || position == 2) return formula_beyond(position + 1);
  return position % spacing == spacing - 1 ? std::optional(small_formula(random)) : std::nullopt;
}

}  // namespace

RoundResult run_round(const Examiner& examiner, std::uint64_t seed, std::uint64_t number,
                      std::uint64_t instances) {
  const std::string query_text = format_query(examiner.query);
  const Random source = Random(seed).split(stable_hash(query_text)).split(number);
  Generator generator(examiner.query, examiner.claim.k, source.split(0));
  Random for_formulas = source.split(1);
  const auto trial_at = [&](std::uint64_t position) -> Trial {
    if (position == 0) return canonical_trial(examiner.query);
    std::optional<Cnf> formula = formula_at(position, examiner, for_formulas);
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
