// All certain answers share one proof. It has the rules below them, but for a node that the shared
// pass found certain only the rules that made it so. Where those run through a block, propagation
// alone does not make the node true, so it becomes a lemma. The lemmas of the lineages follow.

#include "solver/plan/answers/answers_recorder.hpp"

#include <algorithm>

namespace certus {

AnswersRecorder::AnswersRecorder(const Conflicts& conflicts, std::size_t width, Repair first_repair)
    : conflicts_(conflicts), evidence_{.refuted = {width}}, is_needed_(conflicts.node_count) {
  add_repair(std::move(first_repair));
}

void AnswersRecorder::add_refuted(std::span<const ElementId> candidate, const Lineage& lineage,
                                  const Repair& repair) {
  evidence_.refuted.add(candidate);
  for (const FactId local : repair) {
    const FactId fact = lineage.part.origin(local);
    if (evidence_.repairs[0][conflicts_.blocks->block_of(fact)] != fact)
      evidence_.changes.push(fact);
  }
  evidence_.changes.close();
}

void AnswersRecorder::add_certain(const Lineage& lineage, const Lemmas& lemmas) {
  is_needed_[lineage.goal] = true;
  // The lineage is the problem under the assumption that the goal fails, so each lemma says that
  // too.
  const Literal goal = variable_of(lineage.goal);
  for (const ClauseId clause : lemmas.clauses.ids()) {
    for (const Literal literal : lemmas.clauses[clause]) {
      lineage_lemmas_.clauses.push(lineage.part.origin(literal));
    }
    lineage_lemmas_.add({&goal, 1}, lemmas.is_deletion[raw(clause)]);
  }
  lineage_lemmas_.add_unit(goal);
}

AnswersEvidence AnswersRecorder::finish(const CertainNodes* certain, std::size_t atom_count) && {
  const auto is_certain = [&](NodeId node) { return certain != nullptr && certain->holds(node); };
  std::vector<RuleId> rules;
  for (std::size_t position = conflicts_.rules.size(); position-- > 0;) {
    const auto id = to_id<RuleId>(position);
    const Rule& rule = conflicts_.rules[id];
    if (!is_needed_[rule.head] || (is_certain(rule.head) && !certain->is_reason(id))) continue;
    rules.push_back(id);
    is_needed_[rule.first] = true;
    if (rule.second != no_node) is_needed_[rule.second] = true;
  }
  std::ranges::reverse(rules);

  Proof& proof = evidence_.proof;
  const Blocks& blocks = *conflicts_.blocks;
  for (const BlockId block : blocks.ids()) {
    const auto facts = blocks.facts(block);
    if (std::any_of(facts.begin(), facts.end(), [&](FactId f) { return is_needed_[node_of(f)]; })) {
      proof.blocks.push_back(block);
    }
  }
  NodeId last_lemma = no_node;
  for (const RuleId id : rules) {
    const Rule& rule = conflicts_.rules[id];
    proof.add_rule(rule, conflicts_.shapes[rule.shape], atom_count);
    const bool propagates = is_certain(rule.first) && is_certain(rule.second);
    if (is_certain(rule.head) && !propagates && rule.head != last_lemma) {
      proof.lemmas.add_unit(variable_of(last_lemma = rule.head));
    }
  }
  proof.lemmas.append(lineage_lemmas_, std::identity{});
  return std::move(evidence_);
}

}  // namespace certus
