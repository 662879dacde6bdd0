#pragma once

// A helper for some atoms of a branch means: the repair has facts for those atoms that meet every
// comparison and condition within them, with the helper's values on their boundary. A boundary
// variable that is only compared from there on may have a range instead of a value. That is how a
// link of a chain stands for many values. A helper for a whole branch means that the repair has an
// answer, through whichever branch.

#include <absl/container/flat_hash_map.h>

#include <optional>
#include <span>
#include <vector>

#include "solver/model/cnf.hpp"
#include "verifier/check/core/statement_reader.hpp"

namespace certus {

/// Tests that the body of each rule implies the meaning of its head. Members refuse if it does not.
class RuleChecker {
 public:
  /// Facts have the numbers that `reader` has declared by the first rule, and helpers follow.
  explicit RuleChecker(StatementReader& reader);

  /// Takes for each atom a declared fact, a known helper, or 0.
  void match_body(std::span<const Literal> nodes);
  /// Whether that body satisfies a whole branch.
  [[nodiscard]] bool is_solution() const { return atoms_ == branch_->branch.atoms; }
  /// Makes the body a reason for a known helper, or for the next one.
  void imply(Literal head);

  /// Null unless the helper stands for an answer.
  [[nodiscard]] const Values* answer_of(Literal helper) const;

 private:
  struct Meaning {
    /// None for an answer.
    std::optional<AtomSet> atoms;
    /// The answer, or the least and the greatest value of each boundary variable.
    Values lows;
    Values highs;
    /// Once a rule has relied on its ranges, they may not grow.
    bool is_used = false;
  };

  struct Boundary {
    std::vector<VariableId> variables;
    /// For each, the type in which it may range, or null if its value matters.
    std::vector<const Type*> range_types;
  };

  [[nodiscard]] std::size_t place_of(Literal helper) const {
    return helper - reader_.declared().size() - 1;
  }
  const Boundary& boundary(AtomSet atoms);
  void match_helper(Literal node, AtomSet atoms);
  void apply_tests() const;
  [[nodiscard]] ElementId high(VariableId variable) const;
  [[nodiscard]] bool holds_throughout(const Comparison& comparison) const;
  Meaning body_meaning();
  /// Returns whether `known` can take in `more`.
  bool widen(Meaning& known, const Meaning& more);

  StatementReader& reader_;
  Matcher matcher_;
  std::vector<Meaning> helpers_;
  absl::flat_hash_map<AtomSet, Boundary> boundaries_;

  /// Of the current body. The matcher holds the low end of each range.
  const QueryBranch* branch_ = nullptr;
  AtomSet atoms_ = 0;
  std::vector<AtomSet> helper_atoms_;
  std::vector<std::pair<VariableId, ElementId>> highs_;
  /// Set if the body is a helper that stands for an answer.
  std::optional<Values> given_answer_;
};

}  // namespace certus
