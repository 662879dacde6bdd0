#include "solver/plan/one_sided.hpp"

#include <fmt/core.h>

#include "solver/base/stage.hpp"
#include "solver/plan/automatic.hpp"
#include "solver/polynomial/cert.hpp"
#include "solver/polynomial/matching.hpp"

namespace certus {
namespace {

Verdict solve_with_matching(const JoinGroups& groups, const SolveOptions& options) {
  Stage stage("matching");
  stage.note("{} blocks", groups.blocks->block_count());
  const auto all = groups.blocks->facts();
  auto result = match_blocks(groups, std::vector<FactId>(all.begin(), all.end()), options.budget);
  Verdict verdict{Answer::unknown, "matching"};
  if (auto* violation = std::get_if<HallViolation>(&result)) {
    verdict.answer = Answer::certain;
    if (!options.want_evidence) return verdict;
    Proof proof{.blocks = violation->blocks};
    for (const BlockId block : proof.blocks) {
      for (const FactId fact : groups.blocks->facts(block)) {
        if (!groups.is_solution(fact, fact)) continue;
        proof.add_rule({query_holds, node_of(fact), node_of(fact)}, {1, 2}, 2);
      }
    }
    proof.hall = std::move(*violation);
    verdict.evidence = std::move(proof);
  } else if (auto& saturating = std::get<Saturating>(result);
             saturating.is_clique_database && options.use_theorems) {
    verdict.answer = Answer::not_certain;
    verdict.theorem = "the proposition that matching is complete on clique-databases";
    if (options.want_evidence) verdict.evidence = std::move(saturating.facts);
  } else {
    verdict.reason = saturating.is_clique_database
                         ? "a matching saturates the blocks"
                         : "a matching saturates the blocks, and this is no clique-database";
  }
  return verdict;
}

/// Why a failure of Cert_k is final, or nothing.
std::string completeness_theorem(const CertOutcome& outcome, std::size_t k, bool matching_failed,
                                 LazyClassification& classification, const SolveOptions& options) {
  if (const auto complete = classification.complete_algorithm(options.budget);
      complete && k >= complete->k && (matching_failed || !complete->with_matching)) {
    return complete->theorem;
  }
  if (!outcome.dropped_a_set) {
    return "the completeness of resolution, as no set was dropped for its size";
  }
  if (!options.k && outcome.repair) {
    return "the soundness of Cert_k for every k, as a falsifying repair was read off its sets";
  }
  return {};
}

/// A "not certain" may lack its repair.
Verdict deepen(const PreparedCert& cert, bool matching_failed, LazyClassification& classification,
               const SolveOptions& options) {
  Verdict verdict{Answer::unknown, "cert"};
  for (std::size_t k = options.k.value_or(1);; ++k) {
    verdict.cert = CertStatistics{k};
    Stage stage("Cert_k");
    stage.note("k = {}", k);
    CertOutcome outcome;
    try {
      outcome = cert(k, verdict.cert->sets);
    } catch (const LimitReached& limit) {
      verdict.reason = fmt::format("{} at k = {}", limit.what(), k);
      verdict.limit_reached = true;
      return verdict;
    }
    verdict.cert->sets = outcome.set_count;
    stage.note("{} sets", outcome.set_count);
    if (outcome.derivation) {
      verdict.answer = Answer::certain;
      verdict.cert->depth = outcome.derivation->depth();
      if (options.want_evidence) verdict.evidence = std::move(*outcome.derivation);
      return verdict;
    }
    if (options.use_theorems) {
      verdict.theorem = completeness_theorem(outcome, k, matching_failed, classification, options);
    }
    if (!verdict.theorem.empty()) {
      verdict.answer = Answer::not_certain;
      if (options.want_evidence && outcome.repair) verdict.evidence = std::move(*outcome.repair);
      return verdict;
    }
    if (options.k || outcome.repair || k >= options.largest_k.value_or(SIZE_MAX)) {
      verdict.reason = fmt::format("Cert_{} does not derive the empty set", k);
      if (options.use_theorems) verdict.reason += ", and no theorem makes it complete here";
      return verdict;
    }
  }
}

/// Adds the repair that only a theorem has promised so far.
template <class Search>
Verdict with_repair(Verdict verdict, const SolveOptions& options, const Search& search) {
  if (verdict.answer != Answer::not_certain || !options.want_evidence ||
      std::holds_alternative<Repair>(verdict.evidence)) {
    return verdict;
  }
  Verdict found = search();
  if (found.answer != Answer::not_certain) {
    throw std::logic_error("the query is certain, against " + verdict.theorem);
  }
  verdict.evidence = std::move(found.evidence);
  return verdict;
}

}  // namespace

Verdict solve_one_sided(const JoinGroups& groups, bool supports_matching,
                        LazyClassification& classification, const SolveOptions& options) {
  const bool runs_matching = supports_matching && options.algorithm != Algorithm::cert;
  Verdict by_matching;
  if (runs_matching) {
    by_matching = solve_with_matching(groups, options);
    if (by_matching.answer != Answer::unknown || options.algorithm == Algorithm::matching) {
      return by_matching;
    }
  }
  Ticker ticker(options.budget, options.step_limit);
  Verdict verdict = deepen(prepare_cert(groups, ticker), runs_matching, classification, options);
  if (runs_matching && verdict.answer != Answer::certain) {
    verdict.decided_by = "matching+cert";
    if (!verdict.reason.empty()) verdict.reason = by_matching.reason + "; " + verdict.reason;
  }
  return with_repair(std::move(verdict), options, [&] {
    return solve_automatically(groups, supports_matching, {classification, options, false});
  });
}

Verdict solve_with_cert(const Conflicts& conflicts, LazyClassification& classification,
                        const SolveOptions& options) {
  Ticker ticker(options.budget, options.step_limit);
  return with_repair(deepen(prepare_cert(conflicts, ticker), false, classification, options),
                     options, [&] {
                       return solve_automatically(conflicts, 0, {classification, options, false});
                     });
}

}  // namespace certus
