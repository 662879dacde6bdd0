#include "solver/plan/solve.hpp"

#include "solver/conflicts/hypergraph.hpp"
#include "solver/conflicts/join.hpp"
#include "solver/model/question.hpp"
#include "solver/plan/automatic.hpp"
#include "solver/plan/one_sided.hpp"
#include "solver/plan/oracle.hpp"
#include "solver/polynomial/matching.hpp"
#include "solver/polynomial/pair_simplifier.hpp"
#include "solver/polynomial/rule_simplifier.hpp"

namespace certus {
namespace {

Verdict solve_by_reference_join(const Query& query, const Database& database,
                                const SolveOptions& options) {
  const Solutions solutions = list_solutions(query, database, options.budget);
  Verdict verdict = solve_listed(database.blocks(), solutions, options);
  if (auto* proof = std::get_if<Proof>(&verdict.evidence)) {
    const std::vector<Branch> branches = branches_of(query);
    for_each_solution(query, database, options.budget, [&](std::size_t branch, auto facts) {
      proof->rules.push_back(query_holds);
      auto fact = facts.begin();
      for (std::size_t atom = 0; atom < query.atoms.size(); ++atom) {
        const bool is_in_branch = (branches[branch].atoms >> atom & 1) != 0;
        proof->rules.push_back(is_in_branch ? node_of(*fact++) : no_node);
      }
    });
  }
  return verdict;
}

/// `auto`, where no certificate needs the whole lineage.
Verdict solve_sifted(const Query& query, const Database& database, const SearchContext& context) {
  SiftedCandidates sifted = sift_candidates(query, database, Goal::certain, context.options.budget);
  if (sifted.open.count == 0) {
    return {sifted.accepted.count > 0 ? Answer::certain : Answer::not_certain, "simplification"};
  }
  return solve_automatically(as_boolean(std::move(sifted.open)), 0, context);
}

Verdict dispatch_algorithm(const Query& query, const Database& database,
                           const SolveOptions& options) {
  const Algorithm algorithm = options.algorithm;
  if (algorithm == Algorithm::enumerate ||
      (algorithm == Algorithm::sat && options.encoding == Encoding::plain)) {
    return solve_by_reference_join(query, database, options);
  }
  LazyClassification classification(query, database);
  if (is_plain_pair(query) && algorithm != Algorithm::sat) {
    const JoinGroups groups = group_facts(query, database, options.budget);
    return algorithm == Algorithm::automatic
               ? solve_automatically(groups, supports_matching(query), {classification, options})
               : solve_one_sided(groups, supports_matching(query), classification, options);
  }
  if (algorithm == Algorithm::automatic && !options.want_evidence) {
    return solve_sifted(query, database, {classification, options});
  }
  const Conflicts conflicts = find_conflicts(query, database, options.budget);
  if (algorithm == Algorithm::sat) return solve_with_sat(conflicts, query.atoms.size(), options);
  return algorithm == Algorithm::automatic
             ? solve_automatically(conflicts, query.atoms.size(), {classification, options})
             : solve_with_cert(conflicts, classification, options);
}

}  // namespace

void refuse_aggregates(const Query& query) {
  if (query.question && query.question->has_aggregates()) {
    throw InputError("a query with aggregates has ranges, not certain answers");
  }
}

void require_applicable(const Query& query, const SolveOptions& options) {
  refuse_aggregates(query);
  if (options.k == std::size_t{0}) throw InputError("Cert_k needs a k of at least 1");
  if (options.algorithm != Algorithm::matching || (!query.as_union && supports_matching(query)))
    return;
  const char* flaw = !query.is_boolean() ? "this one has head variables"
                     : query.as_union    ? "this one has a union, or a condition across atoms"
                     : query.atoms.size() != 2
                         ? "this one does not have two atoms"
                         : "here a key has a variable that the other atom lacks";
  throw InputError(std::string("matching is proved sound only for 2way-determined queries, which "
                               "are Boolean, with two atoms that each hold the other's key; ") +
                   flaw);
}

Verdict solve(const Query& query, const Database& database, const SolveOptions& options) {
  if (!query.is_boolean())
    throw InputError("a query with head variables has answers, not a verdict");
  require_applicable(query, options);
  try {
    return dispatch_algorithm(query, database, options);
  } catch (const LimitReached& limit) {
    return {.reason = limit.what(), .limit_reached = true};
  } catch (const std::bad_alloc&) {
    return {.reason = "out of memory", .limit_reached = true};
  }
}

bool survives_simplification(const Query& query, const Database& database) {
  const Budget budget;
  if (is_plain_pair(query)) {
    const JoinGroups groups = group_facts(query, database, budget);
    const PairSimplifier simplifier(groups, budget, PairSimplifier::Strength::forced_only);
    return !simplifier.emptied_block() && !simplifier.live_facts().empty();
  }
  const Conflicts conflicts = find_conflicts(query, database, budget);
  const RuleSimplifier simplifier(conflicts, budget);
  return !simplifier.proves_certain() && !simplifier.residual().facts.empty();
}

}  // namespace certus
