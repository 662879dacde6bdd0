#pragma once

#include <array>
#include <optional>
#include <vector>

#include "solver/dichotomy/gadgets/gadget.hpp"
#include "verifier/campaign/instances/atom_pairs.hpp"
#include "verifier/campaign/instances/instance_draft.hpp"
#include "verifier/campaign/instances/trial.hpp"

namespace certus {

/// Draws instances for a Boolean query without being told its class: every gadget is tried on
/// every query. It opens with the gadgets, and goes on to mutate what proved hard. While
/// its nontrivial instances have only one answer, it hunts for the other.
class Generator {
 public:
  /// Some gadgets are made too wide for Cert_k with this `k`. `query` must outlive the generator.
  Generator(const Query& query, std::size_t k, Random random);

  Trial next();
  void learn(const Trial& trial, const Outcome& outcome);

 private:
  struct Parent {
    std::size_t difficulty = 0;
    InstanceDraft draft;
  };
  /// The full size is what defeats Cert_k; the random one is smaller, and has both answers.
  enum class Size { full, random };

  std::optional<Trial> opening(std::size_t position);
  std::optional<Trial> sjf_gadget(Size size);
  std::optional<Trial> fork_gadget(Size size);
  std::optional<Trial> triangle_gadget(Size size);
  std::optional<Trial> pigeons_of_a_pair();
  std::optional<Trial> candidate_gadget(Size size);
  [[nodiscard]] Database reduction_by(const Gadget& gadget, const Cnf& formula) const;
  std::optional<Trial> hunt();
  std::optional<Trial> mutation();
  Trial product();
  Trial random_facts();
  Arms arms_for(CentreShape centre, Size size);
  Cnf formula_of(Size size);

  const Query& query_;
  std::optional<TwoAtomQuery> two_atoms_;
  std::size_t k_;
  Random random_;
  std::size_t openings_made_ = 0;
  /// The best found so far, for each shape of centre.
  std::array<std::optional<Arms>, 2> searched_arms_;
  std::optional<std::vector<Gadget>> candidates_;
  /// The hardest instances that were not certain, and that were.
  std::array<std::vector<Parent>, 2> parents_;
  /// How many nontrivial instances were not certain, and how many were.
  std::array<std::size_t, 2> met_{};
  std::vector<AtomPair> untried_pairs_;
  std::size_t hunting_draws_ = 0;
};

/// The atoms of the minimised query as facts. It is certain, unless no repair satisfies the query.
Trial canonical_trial(const Query& query);

/// The unsatisfiable formula whose D[phi] is too wide for Cert_k, for a k up to 5.
Cnf formula_beyond(std::size_t k);

/// A few short clauses over at most four variables, satisfiable about half of the time. Repeated
/// literals, tautologies and the empty clause all occur.
Cnf small_formula(Random& random);

}  // namespace certus
