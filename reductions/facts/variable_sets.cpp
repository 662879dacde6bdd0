#include "reductions/facts/variable_sets.hpp"

#include <algorithm>
#include <functional>
#include <set>

namespace certus {

void mark_variables(std::span<const Term> terms, VariableMarks& marks) {
  for (const Term& term : terms) {
    if (const auto* variable = std::get_if<VariableId>(&term)) marks[*variable] = true;
  }
}

bool is_subset(const VariableMarks& part, const VariableMarks& whole) {
  return std::equal(part.begin(), part.end(), whole.begin(), std::less_equal<>());
}

std::span<const Term> key_terms(const Query& query, std::size_t atom) {
  return std::span(query.atoms[atom].terms)
      .first(query.relations[query.atoms[atom].relation].key_length);
}

VariableMarks key_variables(const Query& query, std::size_t atom) {
  VariableMarks marks(query.variables.size());
  mark_variables(key_terms(query, atom), marks);
  return marks;
}

VariableMarks atom_variables(const Query& query, std::size_t atom) {
  VariableMarks marks(query.variables.size());
  mark_variables(query.atoms[atom].terms, marks);
  return marks;
}

std::vector<std::string> constants_of(const Query& query) {
  std::set<std::string> constants;
  for (const Atom& atom : query.atoms) {
    for (const Term& term : atom.terms) {
      if (const auto* constant = std::get_if<Constant>(&term)) constants.insert(constant->text);
    }
  }
  return {constants.begin(), constants.end()};
}

}  // namespace certus
