#include "verifier/campaign/instances/generator.hpp"

#include <algorithm>

#include "reductions/formulas/formula_families.hpp"
#include "reductions/gadgets/fork_reduction.hpp"
#include "reductions/gadgets/gadget_reduction.hpp"
#include "reductions/gadgets/sjf_gadget.hpp"
#include "reductions/gadgets/triple_system.hpp"
#include "solver/dichotomy/classes/minimal_query.hpp"
#include "solver/plan/solve.hpp"
#include "verifier/campaign/instances/blind_gadgets.hpp"

namespace certus {
namespace {

constexpr std::size_t opening_count = 4;
/// D[phi] doubles with each k.
constexpr std::size_t largest_k_aimed_at = 5;
constexpr std::size_t most_facts_to_mutate = 120;
constexpr std::size_t parents_per_answer = 3;

/// Each position takes its elements from a pool of its own, a little over a third of the triples.
TripleSystem random_triples(Random& random) {
  std::vector triples(random.between(3, 8), std::vector<std::uint64_t>(3));
  for (std::size_t position = 0; position < 3; ++position) {
    const std::size_t pool = (triples.size() + random.below(3)) / 3 + random.below(2);
    for (std::size_t i = 0; i < triples.size(); ++i) triples[i][position] = 1 + i % pool;
    random.shuffle(triples);
  }
  return [triples](const auto& visit) {
    for (const auto& triple : triples) visit({triple[0], triple[1], triple[2]});
  };
}

Cnf without_first_clause(const Cnf& formula) {
  Cnf rest{formula.variable_count};
  for (const ClauseId clause : IdRange<ClauseId>(1, formula.clauses.size())) {
    rest.clauses.add(formula.clauses[clause]);
  }
  return rest;
}

/// Only steers the draws: the checks have an oracle of their own.
Answer quick_answer(const Query& query, const Database& database) {
  return solve(query, database, {.algorithm = Algorithm::sat, .conflict_limit = 1000}).answer;
}

}  // namespace

Trial canonical_trial(const Query& query) {
  const std::optional<MinimalQuery> minimal = minimised(query);
  const Query& frozen = minimal ? minimal->query : query;
  InstanceDraft draft(frozen);
  draft.add_product(IdVector<VariableId, std::uint32_t>(frozen.variables.size(), 1));
  return {draft.database(), canonical_generator};
}

Cnf formula_beyond(std::size_t k) {
  return complete_formula(
      static_cast<Literal>(std::clamp<std::size_t>(k, 2, largest_k_aimed_at) + 1));
}

Cnf small_formula(Random& random) {
  Cnf formula{static_cast<Literal>(random.between(1, 4))};
  const std::size_t clauses = random.between(0, 3) + formula.variable_count;
  for (std::size_t i = 0; i < clauses; ++i) {
    for (std::size_t length = random.chance(0.01) ? 0 : 1 + random.below(5) / 2; length > 0;
         --length) {
      const auto variable = static_cast<Literal>(random.between(1, formula.variable_count));
      formula.clauses.push(random.chance(0.5) ? variable : -variable);
    }
    formula.clauses.close();
  }
  return formula;
}

Generator::Generator(const Query& query, std::size_t k, Random random)
    : query_(query),
      two_atoms_(as_two_atom_query(query)),
      k_(std::clamp<std::size_t>(k, 2, largest_k_aimed_at)),
      random_(random) {
  if (!two_atoms_) untried_pairs_ = two_way_pairs(query);
}

Trial Generator::next() {
  while (openings_made_ < opening_count) {
    if (auto trial = opening(openings_made_++)) return std::move(*trial);
  }
  std::optional<Trial> trial = pigeons_of_a_pair();
  if (!trial) trial = hunt();
  if (trial) return std::move(*trial);
  const std::uint64_t percent = random_.below(100);
  if (percent < 50) {
    trial = mutation();
  } else if (percent < 54) {
    trial = sjf_gadget(Size::random);
  } else if (percent < 55 || (percent < 62 && !two_atoms_)) {
    trial = candidate_gadget(Size::random);
  } else if (percent < 58) {
    trial = fork_gadget(Size::random);
  } else if (percent < 62) {
    trial = triangle_gadget(Size::random);
  } else if (percent < 66) {
    trial = product();
  }
  return trial ? std::move(*trial) : random_facts();
}

/// The smallest gadgets come first, since they shrink to the clearest counterexamples.
std::optional<Trial> Generator::opening(std::size_t position) {
  switch (position) {
    case 0: return sjf_gadget(Size::full);
    case 1: return two_atoms_ ? triangle_gadget(Size::full) : pigeons_of_a_pair();
    case 2: return two_atoms_ ? fork_gadget(Size::full) : candidate_gadget(Size::full);
    default: return Trial{DatabaseBuilder(query_).build(), "empty"};
  }
}

/// Some queries have nontrivial instances of only one answer, so the hunt has an end.
std::optional<Trial> Generator::hunt() {
  constexpr std::size_t evidence = 3;
  constexpr std::size_t draws_at_once = 4;
  constexpr std::size_t most_draws = 160;
  const auto [fewer, more] = std::ranges::minmax(met_);
  if (fewer > 0 || more < evidence) return std::nullopt;
  const Answer wanted = met_[0] == 0 ? Answer::not_certain : Answer::certain;
  for (std::size_t i = 0; i < draws_at_once && hunting_draws_ < most_draws; ++i, ++hunting_draws_) {
    Trial trial = i % 4 == 3 ? random_facts() : product();
    if (survives_simplification(query_, trial.database) &&
        quick_answer(query_, trial.database) == wanted) {
      return trial;
    }
  }
  return std::nullopt;
}

void Generator::learn(const Trial& trial, const Outcome& outcome) {
  if (outcome.difficulty == 0) return;
  const std::size_t side = outcome.answer == Answer::certain ? 1 : 0;
  ++met_[side];
  if (trial.database.fact_count() > most_facts_to_mutate) return;
  std::vector<Parent>& parents = parents_[side];
  if (parents.size() == parents_per_answer) {
    const auto easiest = std::ranges::min_element(parents, {}, &Parent::difficulty);
    // A tie goes to the newcomer, so that the search drifts.
    if (easiest->difficulty > outcome.difficulty) return;
    parents.erase(easiest);
  }
  parents.push_back({outcome.difficulty, InstanceDraft(query_, trial.database)});
}

Cnf Generator::formula_of(Size size) {
  return size == Size::full ? formula_beyond(k_) : small_formula(random_);
}

Arms Generator::arms_for(CentreShape centre, Size size) {
  constexpr std::size_t thorough_search = 150;
  std::optional<Arms>& searched = searched_arms_[centre == CentreShape::fork ? 0 : 1];
  if (size == Size::full) searched = search_arms(*two_atoms_, centre, thorough_search, random_);
  if (size == Size::full || random_.chance(0.3)) return *searched;
  return search_arms(*two_atoms_, centre, random_.below(12), random_);
}

std::optional<Trial> Generator::sjf_gadget(Size size) {
  const std::optional<SjfGadget> gadget = query_.atoms.size() == 2     ? two_atom_gadget(query_)
                                          : query_.is_self_join_free() ? strong_cycle_gadget(query_)
                                                                       : std::nullopt;
  if (!gadget) return std::nullopt;
  const NormalForm formula = with_monotone_clauses(formula_of(size));
  const auto emit = [&](const FactSink& sink) {
    emit_sjf_reduction(*gadget, formula, ignoring_roles(sink));
  };
  return Trial{collect_facts(query_, emit), "sjf-gadget"};
}

std::optional<Trial> Generator::fork_gadget(Size size) {
  if (!two_atoms_) return std::nullopt;
  const Arms arms = arms_for(CentreShape::fork, size);
  const auto gadget =
      TripathGadget::from(most_general_candidate(*two_atoms_, arms.centre, arms.words));
  if (!gadget) return std::nullopt;
  const NormalForm formula = with_three_occurrences(formula_of(size));
  const auto emit = [&](const FactSink& sink) {
    emit_fork_reduction(*gadget, formula, ignoring_roles(sink));
  };
  return Trial{.database = collect_facts(query_, emit), .generator = "fork-gadget", .arms = arms};
}

std::optional<Trial> Generator::triangle_gadget(Size size) {
  if (!two_atoms_) return std::nullopt;
  const Arms arms = arms_for(CentreShape::triangle, size);
  const auto gadget =
      TripathGadget::from(most_general_candidate(*two_atoms_, arms.centre, arms.words));
  if (!gadget) return std::nullopt;
  const TripleSystem triples =
      size == Size::full ? pigeon_triples(k_ + 2) : random_triples(random_);
  const auto emit = [&](const FactSink& sink) { emit_lifted_triples(*gadget, triples, sink); };
  return Trial{
      .database = collect_facts(query_, emit), .generator = "triangle-gadget", .arms = arms};
}

std::optional<Trial> Generator::pigeons_of_a_pair() {
  if (untried_pairs_.empty()) return std::nullopt;
  const AtomPair pair = std::move(untried_pairs_.back());
  untried_pairs_.pop_back();
  Generator for_pair(pair.query, k_, Random(random_.next()));
  const std::optional<Trial> trial = for_pair.triangle_gadget(Size::full);
  if (!trial) return std::nullopt;
  return Trial{completed(query_, pair, trial->database), "pair-pigeons"};
}

std::optional<Trial> Generator::candidate_gadget(Size size) {
  if (!candidates_) candidates_ = blind_gadgets(query_);
  if (candidates_->empty()) return std::nullopt;
  const Gadget* chosen = &random_.pick(*candidates_);
  if (size == Size::full) {
    // A candidate that makes even a satisfiable formula certain has solutions across its copies. At
    // full size they can run to millions, and Cert_k accepts for their sake alone.
    const Cnf satisfiable = without_first_clause(formula_beyond(2));
    const auto found = std::ranges::find_if(*candidates_, [&](const Gadget& gadget) {
      return quick_answer(query_, reduction_by(gadget, satisfiable)) == Answer::not_certain;
    });
    if (found == candidates_->end()) return std::nullopt;
    chosen = &*found;
  }
  return Trial{reduction_by(*chosen, formula_of(size)), "gadget-candidate"};
}

Database Generator::reduction_by(const Gadget& gadget, const Cnf& formula) const {
  return collect_facts(query_, [&](const FactSink& sink) {
    emit_gadget_reduction(gadget, with_three_occurrences(formula), ignoring_roles(sink));
  });
}

/// Every choice in such a database tends to extend to a solution, so it is often certain where
/// random facts never are.
Trial Generator::product() {
  IdVector<VariableId, std::uint32_t> sizes(query_.variables.size(), 1);
  for (auto growth = random_.between(2, 5); growth > 0 && !sizes.empty(); --growth) {
    ++sizes[to_id<VariableId>(random_.below(sizes.size()))];
  }
  InstanceDraft draft(query_);
  draft.add_product(sizes);
  for (auto changes = random_.below(3); changes > 0 && draft.fact_count() > 0; --changes) {
    draft.mutate(random_);
  }
  return {draft.database(), "product"};
}

std::optional<Trial> Generator::mutation() {
  const std::vector<Parent>& parents = parents_[random_.chance(0.6) ? 1 : 0];
  if (parents.empty()) return std::nullopt;
  InstanceDraft draft = random_.pick(parents).draft;
  for (auto changes = random_.between(1, 3); changes > 0 && draft.fact_count() > 0; --changes) {
    draft.mutate(random_);
  }
  if (random_.chance(0.25)) draft.add_twins(random_);
  if (random_.chance(0.5)) draft.trim_blocks(4);
  return Trial{draft.database(), "mutation"};
}

/// A draw costs far less than its checks, so one that simplifies away gets a few more tries.
Trial Generator::random_facts() {
  constexpr std::size_t most_tries = 3;
  for (std::size_t tries = 1;; ++tries) {
    InstanceDraft draft(query_);
    const bool glued = random_.chance(0.4);
    if (glued) {
      draft.add_glued_copies(random_.between(2, 14), random_);
    } else {
      const std::size_t domain = random_.between(2, 6);
      draft.add_valuations(random_.between(domain, 6 * domain), domain, random_);
    }
    if (random_.chance(0.4)) draft.add_twins(random_);
    // Over a small domain, blocks of b facts give some b^atoms solutions. For a long query only
    // b = 2 leaves Cert_k, with k as large as the query, a fixpoint that it can reach.
    if (!glued && query_.atoms.size() > 3) {
      draft.trim_blocks(2);
    } else if (random_.chance(0.9)) {
      draft.trim_blocks(random_.between(2, 3));
    }
    Trial trial{draft.database(), glued ? "glued-copies" : "valuations"};
    if (tries == most_tries || survives_simplification(query_, trial.database)) return trial;
  }
}

}  // namespace certus
