#include "verifier/check/core/query_branch.hpp"

#include <algorithm>
#include <set>

namespace certus {
namespace {

std::vector<VariableId> inputs_of(std::span<const Expression> expressions) {
  std::set<VariableId> variables;
  for (const Expression& expression : expressions) {
    for_each_input(expression, [&](const Expression& input) {
      variables.insert(to_id<VariableId>(input.index));
    });
  }
  return {variables.begin(), variables.end()};
}

}  // namespace

std::vector<QueryBranch> QueryBranch::all_of(const Query& query) {
  std::vector<QueryBranch> branches;
  if (query.as_union) {
    for (const Branch& own : query.as_union->branches) branches.push_back({query, own});
    return branches;
  }
  Branch whole{UINT64_MAX >> (max_atoms - query.atoms.size())};
  for (const VariableId variable : query.head) {
    whole.outputs.push_back({.op = Operator::variable, .index = raw(variable)});
  }
  branches.push_back({query, std::move(whole)});
  return branches;
}

QueryBranch::QueryBranch(const Query& query, Branch own)
    : branch(std::move(own)),
      output_variables(inputs_of(branch.outputs)),
      computes_outputs(!std::ranges::all_of(branch.outputs, &Expression::is_input)),
      atoms_with_(query.variables.size()) {
  for (std::size_t atom = 0; atom < query.atoms.size(); ++atom) {
    if ((branch.atoms >> atom & 1) == 0) continue;
    atoms.push_back(atom);
    for (const Term& term : query.atoms[atom].terms) {
      if (const auto* variable = std::get_if<VariableId>(&term)) {
        atoms_with_[*variable] |= AtomSet{1} << atom;
      }
    }
  }
  for (const Expression& condition : branch.conditions) {
    condition_variables.push_back(inputs_of({&condition, 1}));
  }
}

bool QueryBranch::are_within(std::span<const VariableId> variables, AtomSet some) const {
  return std::ranges::all_of(variables, [&](VariableId v) { return (atoms_with_[v] & some) != 0; });
}

std::vector<VariableId> QueryBranch::variables_of(AtomSet some) const {
  std::vector<VariableId> variables;
  for (const VariableId variable : atoms_with_.ids()) {
    if ((atoms_with_[variable] & some) != 0) variables.push_back(variable);
  }
  return variables;
}

bool QueryBranch::is_matched_outside(VariableId variable, AtomSet some) const {
  return (atoms_with_[variable] & ~some) != 0 ||
         std::ranges::any_of(condition_variables, [&](const std::vector<VariableId>& read) {
           return std::ranges::binary_search(read, variable) && !are_within(read, some);
         });
}

const Comparison* QueryBranch::comparison_outside(VariableId variable, AtomSet some) const {
  for (const Comparison& comparison : branch.comparisons) {
    const bool reads = comparison.left == variable || comparison.right == variable;
    if (reads && !is_within(comparison, some)) return &comparison;
  }
  return nullptr;
}

bool QueryBranch::is_output(VariableId variable) const {
  return std::ranges::binary_search(output_variables, variable);
}

std::vector<VariableId> QueryBranch::boundary(AtomSet some) const {
  std::vector<VariableId> variables = variables_of(some);
  std::erase_if(variables, [&](VariableId variable) {
    return !is_output(variable) && !is_matched_outside(variable, some) &&
           comparison_outside(variable, some) == nullptr;
  });
  return variables;
}

}  // namespace certus
