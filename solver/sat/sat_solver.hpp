#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "solver/base/budget.hpp"
#include "solver/proof/evidence.hpp"
#include "solver/sat/encode.hpp"

namespace certus {

enum class SatStatus { satisfiable, unsatisfiable, out_of_conflicts };

/// CaDiCaL on one formula. Separate solvers may run on separate threads.
class SatSolver {
 public:
  /// `budget` must outlive the solver.
  SatSolver(const Cnf& formula, bool want_proof, const Budget& budget);
  ~SatSolver();

  /// After `out_of_conflicts`, another call goes on from there. Throws `LimitReached`.
  SatStatus solve(std::optional<std::uint64_t> conflict_limit = std::nullopt);
  /// Requires `satisfiable`.
  [[nodiscard]] Assignment model() const;
  /// The DRAT trace since the last call. Requires `want_proof`.
  Lemmas take_proof();

  /// Lets later clauses and assumptions use a variable of the formula. Call it before `solve`.
  void freeze(Literal variable);
  /// The next variable, frozen.
  Literal add_variable();
  /// Requires frozen variables: the trace would not justify bringing back an eliminated one.
  void add_clause(std::span<const Literal> clause);
  /// Holds for the next `solve` only.
  void assume(Literal literal);
  /// Requires `satisfiable`.
  [[nodiscard]] bool holds(Literal literal) const;
  /// Whether the refutation used this assumption. Requires `unsatisfiable`.
  [[nodiscard]] bool is_in_core(Literal assumption) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace certus
