#pragma once

#include <functional>
#include <string>
#include <vector>

#include "reductions/formulas/assignment.hpp"
#include "reductions/gadgets/fact_role.hpp"
#include "solver/dichotomy/classify.hpp"

namespace certus {

/// Throws `InputError` unless the query is known to be coNP-complete, and `LimitReached` if the
/// budget did not suffice to tell.
Classification classify_hard_query(const Query& query, const Budget& budget = {},
                                   std::uint64_t effort = default_effort);

/// Whether the query is hard, and the witness that its reduction needs is there.
bool can_reduce(const Query& query, const Classification& classification);

/// D[phi]: a database that is certain for a coNP-complete query iff a formula is unsatisfiable.
/// It is never stored: each call spells it anew, the same each time and no fact twice.
/// A Boolean query of a known family gets that family's published reduction, and any other that of
/// its gadget, over `gadget_relations`.
class FormulaReduction {
 public:
  /// `classification` is that of `query`. Throws `InputError` unless the query is known to be hard,
  /// and `LimitReached` if the witness is missing.
  FormulaReduction(const Query& query, const Classification& classification, Cnf formula);

  /// With a head, it is this answer that is certain iff the formula is unsatisfiable.
  [[nodiscard]] const std::vector<std::string>& answer() const { return answer_; }
  [[nodiscard]] const Cnf& formula() const { return formula_; }
  [[nodiscard]] const NormalForm& normal_form() const { return normal_form_; }

  void emit(const FactSink& sink) const { emit_with_roles(ignoring_roles(sink)); }
  void emit_with_roles(const RoleSink& sink) const { emit_gadgets_(normal_form_, sink); }

  /// One fact of each block, so that the query is false. Throws `InputError`, before any fact,
  /// unless the assignment satisfies the formula.
  void emit_repair(const TruthAssignment& assignment, const FactSink& sink) const;

  /// An assignment that satisfies the formula, from the facts of a falsifying repair. Throws
  /// `InputError` if they are not from D[phi], or yield no such assignment.
  [[nodiscard]] TruthAssignment recover_assignment(const Database& repair) const;

 private:
  Cnf formula_;
  NormalForm normal_form_;
  std::vector<std::string> answer_;
  std::function<void(const NormalForm&, const RoleSink&)> emit_gadgets_;
};

}  // namespace certus
