// Core-guided MaxSAT, by the algorithm known as OLL. Assume that no costly variable is true. If the
// solver refutes that, one variable of the core it used is true in every model: the bound rises by
// their least cost w, and each of them costs w less. Any further true one must still be paid for,
// so a totalizer counts them, and its outputs from the second on cost w. Each such step leaves the
// cost of every repair unchanged, so the bound holds at any time, and a model of all assumptions
// attains it.
//
// Sums of prices have many distinct weights, which would make each core pay little. So the dearest
// variables are assumed first, and totalizers wait until the assumptions have a model. These early
// models, improved by local search, give the other side of the enclosure.

#include "solver/ranges/optimise/maxsat.hpp"

#include <algorithm>
#include <utility>

#include "solver/base/assert.hpp"

namespace certus {
namespace {

/// What one call of the solver counts as, in conflicts.
constexpr std::uint64_t effort_per_call = 16;
constexpr std::uint64_t conflicts_per_shrinking = 200;
constexpr std::size_t max_core_to_shrink = 200;

}  // namespace

MaxSatSearch::MaxSatSearch(const WeightedSum& sum, const Blocks& blocks, Enclosure& known,
                           std::vector<CoreStep>* proof, const Budget& budget)
    : sum_(sum),
      blocks_(blocks),
      known_(known),
      proof_(proof),
      budget_(budget),
      used_blocks_(used_blocks(sum, blocks)),
      local_search_(sum, blocks, budget) {
  CERTUS_ASSERT(known.bound == sum.plain_bound());
  offer(known.repair);
  if (known.bound == known.attained) return;
  SoftFormula formula = soft_formula(sum, blocks);
  solver_.emplace(formula.hard, proof != nullptr, budget);
  costs_ = std::move(formula.costs);
  counter_of_.resize(costs_.size());
  for (Literal variable = 1; variable <= formula.hard.variable_count; ++variable) {
    if (costs_[variable] > 0) solver_->freeze(variable);
  }
  lower_stratum();
}

void MaxSatSearch::advance(std::uint64_t effort, std::optional<Weight> enough) {
  const auto is_open = [&] { return known_.bound < enough.value_or(known_.attained); };
  if (enough) stratum_ = 1;
  std::vector<Literal> assumed;
  for (std::uint64_t calls = effort / effort_per_call + 1; calls > 0; --calls) {
    if (known_.bound == known_.attained || !is_open()) return;
    assumed.clear();
    for (std::size_t variable = 1; variable < costs_.size(); ++variable) {
      if (costs_[variable] >= stratum_) assumed.push_back(static_cast<Literal>(variable));
    }
    const SatStatus status = solve_without(assumed, effort);
    if (status == SatStatus::out_of_conflicts) break;
    if (status == SatStatus::unsatisfiable) {
      pay_for(enough ? core_among(assumed) : shrunk(core_among(assumed)));
      continue;
    }
    take_model();
    if (known_.bound == known_.attained) return;
    if (counters_to_grow_.empty()) lower_stratum();
    for (const std::size_t counter : std::exchange(counters_to_grow_, {})) grow(counter);
  }
  Repair repair = known_.repair;
  local_search_.explore(repair, effort);
  offer(std::move(repair));
}

SatStatus MaxSatSearch::solve_without(std::span<const Literal> variables, std::uint64_t conflicts) {
  for (const Literal variable : variables) solver_->assume(-variable);
  return solver_->solve(conflicts);
}

std::vector<Literal> MaxSatSearch::core_among(std::span<const Literal> variables) {
  std::vector<Literal> core;
  for (const Literal variable : variables) {
    if (solver_->is_in_core(-variable)) core.push_back(variable);
  }
  CERTUS_ASSERT(!core.empty());  // every repair is a model
  if (proof_ != nullptr) {
    // The core follows by propagation now, but may not once the solver has forgotten lemmas.
    const Lemmas learnt = solver_->take_proof();
    lemmas_.append(learnt, [](Literal literal) { return literal; });
    lemmas_.add(core);
    proof_literals_ += learnt.clauses.items().size() + core.size();
    budget_.check_memory(2 * proof_literals_ * sizeof(Literal), "the proof");
  }
  return core;
}

/// Tries to do without each variable, the cheapest first.
std::vector<Literal> MaxSatSearch::shrunk(std::vector<Literal> core) {
  if (core.size() > max_core_to_shrink) return core;
  std::stable_sort(core.begin(), core.end(),
                   [&](Literal a, Literal b) { return costs_[a] > costs_[b]; });
  for (std::size_t untried = core.size(); untried > 0 && core.size() > 1;) {
    std::vector<Literal> rest = core;
    rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(--untried));
    if (solve_without(rest, conflicts_per_shrinking) != SatStatus::unsatisfiable) continue;
    const std::size_t needed = rest.size() - untried;
    core = core_among(rest);
    untried = core.size() - std::min(needed, core.size());
  }
  return core;
}

void MaxSatSearch::pay_for(const std::vector<Literal>& core) {
  Weight weight = max_total_weight;
  for (const Literal variable : core) weight = std::min(weight, costs_[variable]);
  record({.lemmas = std::exchange(lemmas_, {}), .core = core, .weight = weight});
  known_.bound += weight;
  CERTUS_ASSERT(weight > 0 && known_.bound <= known_.attained);
  for (const Literal variable : core) {
    costs_[variable] -= weight;
    if (const auto counter = std::exchange(counter_of_[variable], std::nullopt)) {
      counters_to_grow_.push_back(*counter);
    }
  }
  counters_to_grow_.push_back(counters_.size());
  counters_.push_back({Totalizer(core), weight});
}

void MaxSatSearch::grow(std::size_t counter) {
  auto& [totalizer, weight] = counters_[counter];
  const std::size_t count = std::max<std::size_t>(2, totalizer.outputs().size() + 1);
  if (count > totalizer.input_count()) return;
  record({.counter = counter});
  totalizer.grow_to(count, *solver_);
  const Literal output = totalizer.outputs().back();
  costs_.resize(output + 1);
  counter_of_.resize(output + 1);
  costs_[output] = weight;
  counter_of_[output] = counter;
}

void MaxSatSearch::take_model() {
  Repair repair = known_.repair;
  for (const BlockId block : used_blocks_) {
    for (const FactId fact : blocks_.facts(block)) {
      if (solver_->holds(variable_of_fact(fact))) repair[block] = fact;
    }
  }
  offer(std::move(repair));
}

void MaxSatSearch::offer(Repair repair) {
  local_search_.descend(repair);
  const Weight value = sum_.value(blocks_, repair);
  CERTUS_ASSERT(value >= known_.bound);
  if (value > known_.attained) return;
  known_.attained = value;
  known_.repair = std::move(repair);
}

void MaxSatSearch::lower_stratum() {
  Weight dearest = 0;
  for (const Weight cost : costs_) {
    if (cost < stratum_) dearest = std::max(dearest, cost);
  }
  CERTUS_ASSERT(dearest > 0);  // or else the last model attained the bound
  stratum_ = dearest / 2 + 1;
}

void MaxSatSearch::record(CoreStep step) {
  if (proof_ != nullptr) proof_->push_back(std::move(step));
}

}  // namespace certus
