#include "verifier/campaign/instances/atom_pairs.hpp"

#include <fmt/core.h>

#include "solver/conflicts/join.hpp"
#include "solver/dichotomy/classes/minimal_query.hpp"
#include "solver/dichotomy/known_families.hpp"

namespace certus {

std::vector<AtomPair> two_way_pairs(const Query& query) {
  std::vector<AtomPair> pairs;
  for (std::size_t second = 0; second < query.atoms.size(); ++second) {
    for (std::size_t first = 0; first < second; ++first) {
      const AtomSet atoms = AtomSet{1} << first | AtomSet{1} << second;
      Query pair = restricted_to(query, atoms);
      if (is_two_way_determined(pair)) pairs.push_back({atoms, std::move(pair)});
    }
  }
  return pairs;
}

Database completed(const Query& query, const AtomPair& pair, const Database& database) {
  DatabaseBuilder builder(query);
  const Solutions solutions = list_solutions(pair.query, database);
  IdVector<VariableId, std::string> valuation(query.variables.size());
  std::vector<ElementId> row;
  for (const SolutionId solution : solutions.ids()) {
    for (const VariableId variable : valuation.ids()) {
      valuation[variable] = fmt::format("new{}_{}", raw(variable), raw(solution));
    }
    auto fact = solutions[solution].begin();
    for (std::size_t atom = 0; atom < query.atoms.size(); ++atom) {
      if ((pair.atoms >> atom & 1) == 0) continue;
      const auto values = database.values(*fact++);
      for (std::size_t i = 0; i < values.size(); ++i) {
        valuation[std::get<VariableId>(query.atoms[atom].terms[i])] =
            database.dictionary().text(values[i]);
      }
    }
    for (const Atom& atom : query.atoms) {
      row.clear();
      for (const Term& term : atom.terms) {
        const auto* constant = std::get_if<Constant>(&term);
        row.push_back(builder.element(constant != nullptr ? constant->text
                                                          : valuation[std::get<VariableId>(term)]));
      }
      builder.add(atom.relation, row);
    }
  }
  return std::move(builder).build();
}

}  // namespace certus
