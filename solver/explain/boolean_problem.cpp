#include "solver/explain/boolean_problem.hpp"

#include "solver/conflicts/join.hpp"
#include "solver/plan/automatic.hpp"

namespace certus {
namespace {

Verdict known(Verdict verdict) {
  if (verdict.answer == Answer::unknown) throw LimitReached(verdict.reason);
  return verdict;
}

}  // namespace

Conflicts QueryProblem::conflicts(std::span<const FactId> part, const Budget& budget) const {
  return find_conflicts(query_, database_.subset(part), budget);
}

Verdict QueryProblem::decide(std::span<const FactId> part, const Budget& budget) const {
  return known(solve(query_, database_.subset(part), {.want_evidence = true, .budget = budget}));
}

Conflicts LineageProblem::conflicts(std::span<const FactId> part, const Budget& budget) const {
  budget.check();
  IdVector<NodeId, bool> may_hold(lineage_.node_count);
  for (const FactId fact : part) may_hold[node_of(fact)] = true;
  const auto is_left = [&](NodeId node) -> bool { return node == no_node || may_hold[node]; };
  std::vector<Rule> rules;
  for (const Rule& rule : lineage_.rules) {
    if (!is_left(rule.first) || !is_left(rule.second)) continue;
    rules.push_back(rule);
    if (rule.head != query_holds) may_hold[rule.head] = true;
  }
  return Extractor(lineage_).extract(part, rules).conflicts;
}

Verdict LineageProblem::decide(std::span<const FactId> part, const Budget& budget) const {
  LazyClassification no_theorems;
  const SolveOptions options{.want_evidence = true, .budget = budget};
  return known(solve_automatically(conflicts(part, budget), 0, {no_theorems, options}));
}

std::vector<FactId> facts_of(const Blocks& blocks, std::span<const BlockId> chosen) {
  std::vector<FactId> facts;
  for (const BlockId block : chosen) {
    for (const FactId fact : blocks.facts(block)) facts.push_back(fact);
  }
  return facts;
}

}  // namespace certus
