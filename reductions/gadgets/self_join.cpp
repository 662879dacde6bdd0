#include "reductions/gadgets/self_join.hpp"

#include <algorithm>

#include "certus/error.hpp"
#include "reductions/facts/fact_row.hpp"
#include "solver/dichotomy/classes/syntactic_class.hpp"

namespace certus {
namespace {

bool is_tag_character(char letter) {
  return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') ||
         (letter >= '0' && letter <= '9');
}

}  // namespace

IdVector<VariableId, std::string> variable_tags(const Query& query) {
  // Only anonymous variables share a name, and theirs is no tag.
  const auto is_tag = [](const std::string& name) {
    return std::ranges::all_of(name, is_tag_character);
  };
  if (std::ranges::all_of(query.variables, is_tag)) return query.variables;
  IdVector<VariableId, std::string> tags;
  while (tags.size() < query.variables.size()) tags.add("v" + std::to_string(tags.size() + 1));
  return tags;
}

Query self_join_free_version(const Query& query) {
  const auto atoms = as_two_atom_query(query);
  if (!atoms) {
    throw InputError(
        "the reduction from sjf(q) needs a Boolean query of two atoms over one relation, without "
        "constants");
  }
  if (syntactic_class(syntactic_case(*atoms)) == QueryClass::trivial) {
    throw InputError(
        "the query is of class trivial: it is equivalent to one atom, and the reduction from "
        "sjf(q) would change the answer");
  }
  Query result = query;
  result.atoms[1].relation = result.relations.add(query.relations.front());
  result.relations.front().name += '1';
  result.relations.back().name += '2';
  return result;
}

void emit_self_join_reduction(const Query& query, const Database& database, const FactSink& sink) {
  if (database.has_null()) throw InputError("the reduction from sjf(q) is not defined on nulls");
  const auto tags = variable_tags(query);
  FactRow row;
  for (const FactId fact : database.blocks().facts()) {
    const Atom& atom = query.atoms[raw(database.relation_of(fact))];
    const auto values = database.values(fact);
    row.clear();
    for (std::size_t position = 0; position < values.size(); ++position) {
      row.value(tags[std::get<VariableId>(atom.terms[position])]);
      row.text("_").text(database.dictionary().text(values[position]));
    }
    sink(atom.relation, row.values());
  }
}

}  // namespace certus
