#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/inlined_vector.h>

#include <cstdint>
#include <span>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/model/cnf.hpp"

namespace certus {

/// Clauses and what follows from them by unit propagation, with two watched literals. Everything
/// that it derives is implied by the axioms, so forgetting a lemma takes nothing back.
class ClauseChecker {
 public:
  /// `budget` must outlive the checker.
  explicit ClauseChecker(const Budget& budget) : ticker_(budget) {}

  /// Variables count from 1. Clauses may use only those that were added.
  Literal add_variable();
  [[nodiscard]] Literal variable_count() const {
    return static_cast<Literal>(values_.size() / 2 - 1);
  }

  void add_axiom(std::span<const Literal> clause) { add(clause); }
  /// Adds the clause if its negation propagates to a conflict, and returns whether it does.
  bool add_lemma(std::span<const Literal> clause);
  /// Does nothing if there is no such lemma.
  void forget_lemma(std::span<const Literal> clause);

  [[nodiscard]] bool is_contradictory() const { return is_contradictory_; }
  [[nodiscard]] bool holds(Literal literal) const { return values_[place(literal)] != 0; }

 private:
  /// The position in `arena_` of a clause's length, which its literals follow; 0 is no clause.
  using ClauseRef = std::size_t;

  struct Watch {
    ClauseRef clause;
    /// If this is true the clause need not be read.
    Literal blocker;
  };

  static std::size_t place(Literal literal) {
    return literal < 0 ? 2 * static_cast<std::size_t>(-literal) + 1
                       : 2 * static_cast<std::size_t>(literal);
  }

  ClauseRef add(std::span<const Literal> clause);
  void assign(Literal literal);
  /// Returns false at a conflict.
  bool propagate(std::size_t from);
  bool visit_watches(Literal falsified);

  Ticker ticker_;
  std::vector<std::uint8_t> values_{0, 0};
  std::vector<absl::InlinedVector<Watch, 1>> watches_{2};
  std::vector<Literal> arena_{0};
  std::vector<Literal> trail_;
  std::vector<Literal> scratch_;
  /// By a hash that does not depend on the order of literals. A collision forgets the wrong lemma,
  /// which can only refuse a proof.
  absl::flat_hash_map<std::uint64_t, absl::InlinedVector<ClauseRef, 1>> lemmas_;
  bool is_contradictory_ = false;
};

}  // namespace certus
