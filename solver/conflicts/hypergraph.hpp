#pragma once

#include <algorithm>
#include <iterator>
#include <optional>
#include <span>
#include <vector>

#include "solver/model/union.hpp"

namespace certus {

using Variables = std::vector<VariableId>;

inline bool has_variable(std::span<const VariableId> variables, VariableId variable) {
  return std::ranges::find(variables, variable) != variables.end();
}

/// Requires variables in increasing order.
inline Variables common_variables(const Variables& first, const Variables& second) {
  Variables common;
  std::ranges::set_intersection(first, second, std::back_inserter(common));
  return common;
}

/// A plain conjunctive query has one.
std::vector<Branch> branches_of(const Query& query);

/// The numbers of the atoms, in increasing order.
std::vector<std::size_t> atoms_in(AtomSet atoms);

/// Some of a branch's comparisons and conditions, by their numbers.
struct Tests {
  std::vector<std::size_t> comparisons;
  std::vector<std::size_t> conditions;

  [[nodiscard]] bool empty() const { return comparisons.empty() && conditions.empty(); }
};

/// Which atoms, tests and outputs of one branch use which variables. A test is applied as soon as
/// some atoms that are joined hold all its variables.
class Hypergraph {
 public:
  /// The arguments must outlive the hypergraph.
  Hypergraph(const Query& query, const Branch& branch);

  [[nodiscard]] const Query& query() const { return query_; }
  [[nodiscard]] const Branch& branch() const { return branch_; }
  [[nodiscard]] AtomSet atoms_with(VariableId variable) const { return atoms_with_[variable]; }
  /// In increasing order, each once.
  [[nodiscard]] Variables variables_of(const Tests& tests) const;

  /// The variables of `atoms` that an output, another atom or a test still to come needs, in
  /// increasing order.
  [[nodiscard]] Variables boundary(AtomSet atoms) const;
  /// The tests that apply to the union of `parts`, but to none of them alone.
  [[nodiscard]] Tests tests_across(std::span<const AtomSet> parts) const;
  [[nodiscard]] Tests tests_within(AtomSet atoms) const;
  /// A comparison that is the last use of a variable of `inner`, and that variable. The rows of
  /// `inner` that differ only there can be chained.
  [[nodiscard]] std::optional<std::pair<std::size_t, VariableId>> chain(AtomSet outer,
                                                                        AtomSet inner) const;

 private:
  [[nodiscard]] bool holds_all(AtomSet atoms, std::span<const VariableId> variables) const;

  const Query& query_;
  const Branch& branch_;
  IdVector<VariableId, AtomSet> atoms_with_;
  Variables output_variables_;
  std::vector<Variables> comparison_variables_;
  std::vector<Variables> condition_variables_;
};

}  // namespace certus
