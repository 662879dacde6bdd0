#include "solver/ranges/optimise/soft_formula.hpp"

#include <initializer_list>

#include "solver/base/assert.hpp"

namespace certus {
namespace {

class SoftEncoder {
 public:
  explicit SoftEncoder(const Blocks& blocks) {
    formula_.costs.resize(blocks.fact_count() + 1);
    formula_.hard.variable_count = static_cast<Literal>(blocks.fact_count());
  }

  /// Exactly one fact. A ladder of variables says that an earlier one was taken.
  void add_block(IdRange<FactId> facts) {
    for (const FactId fact : facts) formula_.hard.clauses.push(variable_of_fact(fact));
    formula_.hard.clauses.close();
    Literal earlier = variable_of_fact(facts.front());
    for (std::size_t i = 1; i < facts.size(); ++i) {
      const Literal fact = variable_of_fact(facts[i]);
      add({-earlier, -fact});
      if (i + 1 == facts.size()) break;
      const Literal so_far = add_variable(0);
      add({-earlier, so_far});
      add({-fact, so_far});
      earlier = so_far;
    }
  }

  void add_term(const WeightedSum& sum, TermId term) {
    const Weight weight = sum.weight(term);
    if (sum.facts(term).size() == 1) {
      CERTUS_ASSERT(weight > 0);
      formula_.costs[variable_of_fact(sum.facts(term)[0])] = weight;
    } else if (weight > 0) {
      const Literal holds = add_variable(weight);
      for (const WitnessId witness : sum.witnesses(term)) {
        for (const FactId fact : sum.facts(witness)) {
          formula_.hard.clauses.push(-variable_of_fact(fact));
        }
        add({holds});
      }
    } else {
      add_failure(sum, term, add_variable(-weight));
    }
  }

  SoftFormula take() && { return std::move(formula_); }

 private:
  /// Unless `fails` is true, some witness holds.
  void add_failure(const WeightedSum& sum, TermId term, Literal fails) {
    const bool is_single = sum.witnesses(term).size() == 1;
    std::vector<Literal> options{fails};
    for (const WitnessId witness : sum.witnesses(term)) {
      const Literal holds = is_single ? -fails : add_variable(0);
      for (const FactId fact : sum.facts(witness)) add({-holds, variable_of_fact(fact)});
      options.push_back(holds);
    }
    if (!is_single) formula_.hard.clauses.add(options);
  }

  Literal add_variable(Weight cost) {
    formula_.costs.push_back(cost);
    return ++formula_.hard.variable_count;
  }

  void add(std::initializer_list<Literal> clause) { formula_.hard.clauses.add(clause); }

  SoftFormula formula_;
};

}  // namespace

std::vector<BlockId> used_blocks(const WeightedSum& sum, const Blocks& blocks) {
  IdVector<BlockId, bool> is_used(blocks.block_count());
  for (const FactId fact : sum.all_facts()) is_used[blocks.block_of(fact)] = true;
  std::vector<BlockId> used;
  for (const BlockId block : blocks.ids()) {
    if (is_used[block]) used.push_back(block);
  }
  return used;
}

SoftFormula soft_formula(const WeightedSum& sum, const Blocks& blocks) {
  SoftEncoder encoder(blocks);
  for (const BlockId block : used_blocks(sum, blocks)) encoder.add_block(blocks.facts(block));
  for (const TermId term : sum.ids()) encoder.add_term(sum, term);
  return std::move(encoder).take();
}

}  // namespace certus
