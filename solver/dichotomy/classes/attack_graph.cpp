#include "solver/dichotomy/classes/attack_graph.hpp"

#include <algorithm>

namespace certus {
namespace {

using VariableSet = IdVector<VariableId, bool>;

struct AtomVariables {
  std::vector<VariableId> key;
  std::vector<VariableId> all;
};

std::vector<AtomVariables> bound_variables_by_atom(const Query& query) {
  std::vector<AtomVariables> atoms;
  for (const Atom& atom : query.atoms) {
    AtomVariables& variables = atoms.emplace_back();
    for (std::size_t i = 0; i < atom.terms.size(); ++i) {
      const auto* variable = std::get_if<VariableId>(&atom.terms[i]);
      if (variable == nullptr || std::ranges::count(query.head, *variable) > 0) continue;
      variables.all.push_back(*variable);
      if (i < query.relations[atom.relation].key_length) variables.key.push_back(*variable);
    }
  }
  return atoms;
}

bool key_is_within(const AtomVariables& atom, const VariableSet& set) {
  return std::ranges::all_of(atom.key, [&](VariableId variable) { return set[variable]; });
}

/// Closes `set` under "the key determines the atom", for every atom but `ignored`.
void close_under_keys(VariableSet& set, const std::vector<AtomVariables>& atoms,
                      const AtomVariables* ignored) {
  for (bool grew = true; grew;) {
    grew = false;
    for (const AtomVariables& atom : atoms) {
      if (&atom == ignored || !key_is_within(atom, set)) continue;
      for (const VariableId variable : atom.all) {
        grew = grew || !set[variable];
        set[variable] = true;
      }
    }
  }
}

/// Which atoms a chain of variables outside `determined` joins to atom `from`.
std::vector<bool> atoms_joined_to(std::size_t from, const std::vector<AtomVariables>& atoms,
                                  const VariableSet& determined) {
  std::vector<bool> joined(atoms.size());
  VariableSet links(determined.size());
  const auto is_link = [&](VariableId variable) -> bool { return links[variable]; };
  for (bool grew = true; grew;) {
    grew = false;
    for (std::size_t i = 0; i < atoms.size(); ++i) {
      if (joined[i] || (i != from && std::ranges::none_of(atoms[i].all, is_link))) continue;
      joined[i] = grew = true;
      for (const VariableId variable : atoms[i].all) links[variable] = !determined[variable];
    }
  }
  return joined;
}

}  // namespace

std::vector<Attack> attack_graph(const Query& query) {
  const std::vector<AtomVariables> atoms = bound_variables_by_atom(query);
  std::vector<Attack> graph;
  for (std::size_t from = 0; from < atoms.size(); ++from) {
    VariableSet determined(query.variables.size());
    for (const VariableId variable : atoms[from].key) determined[variable] = true;
    close_under_keys(determined, atoms, &atoms[from]);
    const std::vector<bool> attacked = atoms_joined_to(from, atoms, determined);
    close_under_keys(determined, atoms, nullptr);
    for (std::size_t to = 0; to < atoms.size(); ++to) {
      if (to != from && attacked[to]) {
        graph.push_back({from, to, !key_is_within(atoms[to], determined)});
      }
    }
  }
  return graph;
}

std::optional<Attack> worst_mutual_attack(const std::vector<Attack>& graph) {
  std::optional<Attack> worst;
  for (const Attack& attack : graph) {
    const auto returns_it = [&](const Attack& other) {
      return other.from == attack.to && other.to == attack.from;
    };
    if (std::ranges::none_of(graph, returns_it)) continue;
    if (attack.strong) return attack;
    if (!worst) worst = attack;
  }
  return worst;
}

}  // namespace certus
