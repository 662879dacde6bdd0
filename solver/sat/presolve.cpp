// CaDiCaL would find the same simplifications, but only after it has loaded the formula, and they
// often leave nothing to load. Each step fixes literals or replaces them by others. It logs that in
// `copies_`, so a model is extended by replaying the log backwards. Each clause that a replacement
// changes follows from the earlier ones by unit propagation, so it is also a lemma of the proof.

#include "solver/sat/presolve.hpp"

#include <algorithm>
#include <bit>

#include "solver/base/assert.hpp"
#include "solver/sat/propagation.hpp"

namespace certus {
namespace {

/// Collects sorted clauses, each once.
class DistinctClauses {
 public:
  explicit DistinctClauses(std::size_t at_most)
      : slots_(std::bit_ceil(2 * at_most + 1), no_id<ClauseId>) {}

  bool add(std::span<const Literal> clause) {
    std::uint64_t hash = 0;
    for (const Literal literal : clause) {
      hash = (hash + static_cast<std::uint32_t>(literal)) * 0x9e3779b97f4a7c15;
    }
    for (std::size_t at = hash >> 32;; ++at) {
      ClauseId& slot = slots_[at & (slots_.size() - 1)];
      if (slot == no_id<ClauseId>) {
        slot = clauses.add(clause);
        return true;
      }
      if (std::ranges::equal(clauses[slot], clause)) return false;
    }
  }

  Jagged<ClauseId, Literal> clauses;

 private:
  std::vector<ClauseId> slots_;
};

/// Sorts and removes repeats; returns false for a tautology.
bool normalise_clause(std::vector<Literal>& clause) {
  std::ranges::sort(clause, {}, id_of);
  clause.erase(std::unique(clause.begin(), clause.end()), clause.end());
  return std::ranges::adjacent_find(clause, [](Literal a, Literal b) { return a == -b; }) ==
         clause.end();
}

}  // namespace

Presolved::Presolved(Cnf formula, bool want_proof, const Budget& budget)
    : formula_(std::move(formula)),
      given_variable_count_(formula_.variable_count),
      want_proof_(want_proof) {
  // A round must remove a fixed share of the clauses, which keeps the total work linear.
  for (std::size_t before = SIZE_MAX; formula_.clauses.size() < before - before / 32;) {
    before = formula_.clauses.size();
    for (const auto find : {contract_chains, merge_equivalents}) {
      if (!is_refuted_ && !formula_.clauses.empty()) apply(find(formula_));
      budget.check();
    }
    if (!is_refuted_ && !formula_.clauses.empty()) apply_propagation(budget);
    if (is_refuted_) return;
  }
  renumber();
}

void Presolved::apply_propagation(const Budget& budget) {
  const Propagation propagation = propagate(formula_, budget);
  is_refuted_ = propagation.is_refuted();
  for (const LiteralId literal : propagation.is_true.ids()) {
    if (propagation.is_true[literal]) copies_.push_back({literal, no_id<LiteralId>});
  }
  Jagged<ClauseId, Literal> open;
  for (const ClauseId clause : formula_.clauses.ids()) {
    if (propagation.is_satisfied[clause]) continue;
    for (const Literal literal : formula_.clauses[clause]) {
      if (!propagation.holds(-literal)) open.push(literal);
    }
    open.close();
  }
  formula_.clauses = std::move(open);
}

void Presolved::apply(const Substitution& substitution) {
  if (substitution.contradiction) {
    lemmas_.add_unit(*substitution.contradiction);
    is_refuted_ = true;
    return;
  }
  if (substitution.copies.empty()) return;
  copies_.insert(copies_.end(), substitution.copies.begin(), substitution.copies.end());
  DistinctClauses kept(formula_.clauses.size());
  std::vector<Literal> clause;
  for (const ClauseId id : formula_.clauses.ids()) {
    if (!substitution.is_dropped.empty() && substitution.is_dropped[id]) continue;
    clause.clear();
    for (const Literal literal : formula_.clauses[id]) {
      clause.push_back(literal_of(substitution.images[id_of(literal)]));
    }
    const bool changed = !std::ranges::equal(clause, formula_.clauses[id]);
    if (normalise_clause(clause) && kept.add(clause) && changed && want_proof_) lemmas_.add(clause);
  }
  formula_.clauses = std::move(kept.clauses);
}

void Presolved::renumber() {
  IdVector<NodeId, Literal> names(given_variable_count_);
  for (const Literal literal : formula_.clauses.items()) names[node_of_literal(literal)] = 1;
  for (const NodeId node : names.ids()) {
    if (names[node] != 0) names[node] = variable_of(origins_.add(variable_of(node)));
  }
  Cnf dense{static_cast<Literal>(origins_.size())};
  for (const ClauseId clause : formula_.clauses.ids()) {
    for (const Literal literal : formula_.clauses[clause]) {
      const Literal name = names[node_of_literal(literal)];
      dense.clauses.push(literal < 0 ? -name : name);
    }
    dense.clauses.close();
  }
  formula_ = std::move(dense);
}

Assignment Presolved::extend(const Assignment& model) const {
  CERTUS_ASSERT(!is_refuted_ && model.size() >= origins_.size());
  Assignment values(given_variable_count_);
  for (const NodeId node : origins_.ids()) values[node_of_literal(origins_[node])] = model[node];
  const auto holds = [&](LiteralId id) {
    return id == no_id<LiteralId> ||
           values[node_of_literal(literal_of(id))] == (literal_of(id) > 0);
  };
  for (auto copy = copies_.rbegin(); copy != copies_.rend(); ++copy) {
    const Literal target = literal_of(copy->target);
    values[node_of_literal(target)] = holds(copy->source) == (target > 0);
  }
  return values;
}

Lemmas Presolved::take_proof(const Lemmas& refutation) {
  CERTUS_ASSERT(want_proof_);
  lemmas_.append(refutation, [&](Literal literal) {
    const Literal origin = origins_[node_of_literal(literal)];
    return literal < 0 ? -origin : origin;
  });
  return std::move(lemmas_);
}

}  // namespace certus
