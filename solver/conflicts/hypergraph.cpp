#include "solver/conflicts/hypergraph.hpp"

#include <bit>

namespace certus {
namespace {

void append_inputs(Variables& variables, const Expression& expression) {
  for_each_input(expression, [&](const Expression& input) {
    variables.push_back(to_id<VariableId>(input.index));
  });
}

Variables as_sorted_set(Variables variables) {
  std::ranges::sort(variables);
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
  return variables;
}

}  // namespace

std::vector<Branch> branches_of(const Query& query) {
  if (query.as_union) return query.as_union->branches;
  Branch branch{UINT64_MAX >> (max_atoms - query.atoms.size())};
  for (const VariableId variable : query.head) {
    branch.outputs.push_back({.op = Operator::variable, .type = {}, .index = raw(variable)});
  }
  return {std::move(branch)};
}

std::vector<std::size_t> atoms_in(AtomSet atoms) {
  std::vector<std::size_t> numbers;
  for (; atoms != 0; atoms &= atoms - 1) numbers.push_back(std::countr_zero(atoms));
  return numbers;
}

Hypergraph::Hypergraph(const Query& query, const Branch& branch)
    : query_(query), branch_(branch), atoms_with_(query.variables.size()) {
  for (const std::size_t atom : atoms_in(branch.atoms)) {
    for (const Term& term : query.atoms[atom].terms) {
      if (const auto* variable = std::get_if<VariableId>(&term)) {
        atoms_with_[*variable] |= AtomSet{1} << atom;
      }
    }
  }
  for (const Expression& output : branch.outputs) append_inputs(output_variables_, output);
  for (const Comparison& comparison : branch.comparisons) {
    comparison_variables_.push_back({comparison.left, comparison.right});
  }
  for (const Expression& condition : branch.conditions) {
    append_inputs(condition_variables_.emplace_back(), condition);
  }
}

bool Hypergraph::holds_all(AtomSet atoms, std::span<const VariableId> variables) const {
  return std::ranges::all_of(variables,
                             [&](VariableId v) { return (atoms_with_[v] & atoms) != 0; });
}

Variables Hypergraph::variables_of(const Tests& tests) const {
  Variables variables;
  const auto append = [&](const Variables& more) {
    variables.insert(variables.end(), more.begin(), more.end());
  };
  for (const std::size_t test : tests.comparisons) append(comparison_variables_[test]);
  for (const std::size_t test : tests.conditions) append(condition_variables_[test]);
  return as_sorted_set(std::move(variables));
}

Variables Hypergraph::boundary(AtomSet atoms) const {
  Variables needed = output_variables_;
  for (const VariableId variable : atoms_with_.ids()) {
    if ((atoms_with_[variable] & ~atoms) != 0) needed.push_back(variable);
  }
  for (const auto* tests : {&comparison_variables_, &condition_variables_}) {
    for (const Variables& test : *tests) {
      if (!holds_all(atoms, test)) needed.insert(needed.end(), test.begin(), test.end());
    }
  }
  std::erase_if(needed, [&](VariableId variable) { return (atoms_with_[variable] & atoms) == 0; });
  return as_sorted_set(std::move(needed));
}

Tests Hypergraph::tests_within(AtomSet atoms) const {
  Tests tests;
  for (std::size_t i = 0; i < comparison_variables_.size(); ++i) {
    if (holds_all(atoms, comparison_variables_[i])) tests.comparisons.push_back(i);
  }
  for (std::size_t i = 0; i < condition_variables_.size(); ++i) {
    if (holds_all(atoms, condition_variables_[i])) tests.conditions.push_back(i);
  }
  return tests;
}

Tests Hypergraph::tests_across(std::span<const AtomSet> parts) const {
  AtomSet all = 0;
  for (const AtomSet part : parts) all |= part;
  Tests tests = tests_within(all);
  for (const AtomSet part : parts) {
    std::erase_if(tests.comparisons,
                  [&](std::size_t i) { return holds_all(part, comparison_variables_[i]); });
    std::erase_if(tests.conditions,
                  [&](std::size_t i) { return holds_all(part, condition_variables_[i]); });
  }
  return tests;
}

std::optional<std::pair<std::size_t, VariableId>> Hypergraph::chain(AtomSet outer,
                                                                    AtomSet inner) const {
  if (comparison_variables_.empty()) return std::nullopt;
  const Tests tests = tests_across({{outer, inner}});
  const Variables needed_later = boundary(outer | inner);
  for (const std::size_t comparison : tests.comparisons) {
    const auto [left, right] =
        std::pair(branch_.comparisons[comparison].left, branch_.comparisons[comparison].right);
    const VariableId variable = (atoms_with_[left] & outer) == 0 ? left : right;
    Tests others = tests;
    std::erase(others.comparisons, comparison);
    if (!has_variable(needed_later, variable) && !has_variable(variables_of(others), variable)) {
      return std::pair(comparison, variable);
    }
  }
  return std::nullopt;
}

}  // namespace certus
