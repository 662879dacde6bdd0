#include "solver/dichotomy/classes/two_atom_query.hpp"

#include <string>
#include <string_view>
#include <unordered_map>

namespace certus {

TwoAtomQuery make_two_atom_query(std::size_t key_length, std::vector<VariableId> a,
                                 std::vector<VariableId> b) {
  std::unordered_map<VariableId, VariableId> renamed;
  for (std::vector<VariableId>* atom : {&a, &b}) {
    for (VariableId& variable : *atom) {
      const auto next = to_id<VariableId>(renamed.size());
      variable = renamed.try_emplace(variable, next).first->second;
    }
  }
  return {key_length, renamed.size(), std::move(a), std::move(b)};
}

std::optional<TwoAtomQuery> as_two_atom_query(const Query& query) {
  if (query.as_union || !query.is_boolean() || query.atoms.size() != 2 ||
      query.relations.size() != 1) {
    return std::nullopt;
  }
  TwoAtomQuery result{query.relations.front().key_length, query.variables.size()};
  for (const Atom& atom : query.atoms) {
    for (const Term& term : atom.terms) {
      const auto* variable = std::get_if<VariableId>(&term);
      if (variable == nullptr) return std::nullopt;
      (&atom == query.atoms.data() ? result.a : result.b).push_back(*variable);
    }
  }
  return result;
}

std::string standard_variable_name(std::size_t number) {
  constexpr std::string_view letters = "xyzuvw";
  return number < letters.size() ? std::string(1, letters[number])
                                 : "x" + std::to_string(number + 1);
}

Query to_query(const TwoAtomQuery& query) {
  const TwoAtomQuery ordered = make_two_atom_query(query.key_length, query.a, query.b);
  Query result;
  const RelationId relation = result.relations.add({"R", ordered.arity(), ordered.key_length});
  for (std::size_t i = 0; i < ordered.variable_count; ++i) {
    result.variables.add(standard_variable_name(i));
  }
  result.atoms.push_back({relation, {ordered.a.begin(), ordered.a.end()}});
  result.atoms.push_back({relation, {ordered.b.begin(), ordered.b.end()}});
  return result;
}

}  // namespace certus
