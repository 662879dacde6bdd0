// A query is certain if some atom has a block in which every row matches it and leaves the rest of
// the query certain, with the atom's variables fixed. The converse holds for an atom that nothing
// attacks (Koutris and Wijsen), and for the first atom of a first-order path.
//
// Of the orders that this allows, the best is one in which a step hands up no join variable that
// its own atom lacks: its result is then no larger than its table, apart from head variables. That
// is the pair-pruning join tree of "LinCQA: Faster Consistent Query Answering with Linear Time
// Guarantees". The search tries the atoms in turn until it has such an order.

#include "solver/rewriting/elimination.hpp"

#include <algorithm>
#include <bit>

#include "solver/dichotomy/classes/attack_graph.hpp"
#include "solver/dichotomy/classes/minimal_query.hpp"
#include "solver/dichotomy/classes/path_query.hpp"

namespace certus {
namespace {

using VariableList = std::vector<VariableId>;

bool is_among(VariableId variable, const VariableList& list) {
  return std::ranges::count(list, variable) > 0;
}

std::vector<std::size_t> members_of(AtomSet atoms) {
  std::vector<std::size_t> members;
  for (; atoms != 0; atoms &= atoms - 1) members.push_back(std::countr_zero(atoms));
  return members;
}

VariableList variables_in(std::span<const Term> terms) {
  VariableList variables;
  for (const Term& term : terms) {
    const auto* const variable = std::get_if<VariableId>(&term);
    if (variable != nullptr && !is_among(*variable, variables)) variables.push_back(*variable);
  }
  return variables;
}

/// The atoms in order, if the connected query is a first-order path. Its start may be fixed, its
/// other variables may not, and it may have positions that it does not use.
std::vector<std::size_t> first_order_path(const Query& part) {
  const auto counts = part.occurrence_counts();
  Query path = part;
  path.head.clear();
  for (Signature& signature : path.relations) {
    if (signature.key_length != 1) return {};
    signature.arity = 2;
  }
  const auto is_used = [&](const Term& term) {
    const auto* const variable = std::get_if<VariableId>(&term);
    return variable == nullptr || counts[*variable] > 1 || is_among(*variable, part.head);
  };
  IdVector<RelationId, std::size_t> link(part.relations.size());
  for (Atom& atom : path.atoms) {
    Term next = path.variables.add("_");
    for (std::size_t position = 1; position < atom.terms.size(); ++position) {
      if (!is_used(atom.terms[position])) continue;
      if (link[atom.relation] == 0) link[atom.relation] = position;
      const auto* const variable = std::get_if<VariableId>(&atom.terms[position]);
      if (link[atom.relation] != position || variable == nullptr ||
          is_among(*variable, part.head)) {
        return {};
      }
      next = *variable;
    }
    const bool has_constant_key = std::holds_alternative<Constant>(atom.terms[0]);
    atom.terms = {has_constant_key ? Term(path.variables.add("_")) : atom.terms[0], next};
  }
  path = restricted_to(path, ~AtomSet{0});
  const std::optional<PathWord> word = as_path_word(path);
  if (!word || classify_path(*word).query_class != QueryClass::path_fo) return {};
  const auto atom_with = [&](std::size_t position, const Term& term) {
    return std::ranges::find_if(path.atoms,
                                [&](const Atom& atom) { return atom.terms[position] == term; });
  };
  std::vector<std::size_t> order;
  auto atom = std::ranges::find_if(path.atoms, [&](const Atom& first) {
    return atom_with(1, first.terms[0]) == path.atoms.end();
  });
  for (; atom != path.atoms.end(); atom = atom_with(0, atom->terms[1])) {
    order.push_back(atom - path.atoms.begin());
  }
  return order;
}

class EliminationSearch {
 public:
  explicit EliminationSearch(const Query& query) : query_(query), before_(query.atoms.size()) {
    for (const AtomSet part : connected_parts(query)) {
      const Query alone = restricted_to(query, part);
      if (alone.is_self_join_free()) continue;
      const std::vector<std::size_t> members = members_of(part);
      AtomSet earlier = 0;
      for (const std::size_t place : first_order_path(alone)) {
        before_[members[place]] = earlier;
        earlier |= AtomSet{1} << members[place];
      }
    }
  }

  struct Order {
    std::vector<EliminationStep> steps;
    /// How many join variables are handed up by steps whose atoms lack them.
    std::size_t cost = 0;
  };

  Order best_order(AtomSet atoms, const VariableList& fixed) {
    std::optional<Order> best;
    if (atoms == 0) return {};
    for (const std::size_t root : possible_roots(atoms, fixed)) {
      if (best && (best->cost == 0 || tries_left_ == 0)) break;
      if (best) --tries_left_;
      Order order = order_from(root, atoms, fixed);
      if (!best || order.cost < best->cost) best = std::move(order);
    }
    return std::move(*best);
  }

 private:
  [[nodiscard]] Query with_fixed(const VariableList& fixed) const {
    Query query = query_;
    query.head = fixed;
    return query;
  }

  [[nodiscard]] std::vector<AtomSet> parts_of(AtomSet atoms, const VariableList& fixed) const {
    if (atoms == 0) return {};
    const std::vector<std::size_t> members = members_of(atoms);
    std::vector<AtomSet> parts;
    for (const AtomSet local : connected_parts(restricted_to(with_fixed(fixed), atoms))) {
      AtomSet& part = parts.emplace_back();
      for (const std::size_t place : members_of(local)) part |= AtomSet{1} << members[place];
    }
    return parts;
  }

  [[nodiscard]] VariableList key_variables(std::size_t index) const {
    const Atom& atom = query_.atoms[index];
    return variables_in(std::span(atom.terms).first(query_.relations[atom.relation].key_length));
  }

  /// Long keys come first: such a table tends to refer to the others, which then narrow it down.
  [[nodiscard]] std::vector<std::size_t> possible_roots(AtomSet atoms,
                                                        const VariableList& fixed) const {
    AtomSet roots = 0;
    for (const AtomSet part : parts_of(atoms, fixed)) {
      const std::vector<std::size_t> members = members_of(part);
      const Query alone = restricted_to(with_fixed(fixed), part);
      AtomSet unattacked = part;
      for (const std::size_t atom : members) {
        if ((before_[atom] & part) != 0) unattacked &= ~(AtomSet{1} << atom);
      }
      if (unattacked == part && alone.is_self_join_free()) {
        for (const Attack& attack : attack_graph(alone)) {
          unattacked &= ~(AtomSet{1} << members[attack.to]);
        }
      }
      roots |= unattacked == 0 ? part : unattacked;
    }
    std::vector<std::size_t> ordered = members_of(roots);
    std::ranges::stable_sort(ordered, std::greater{}, [&](std::size_t atom) {
      return query_.relations[query_.atoms[atom].relation].key_length;
    });
    return ordered;
  }

  /// Whether the part joins the root on a variable that is not yet fixed, or has an atom that the
  /// root's key looks up.
  [[nodiscard]] bool belongs_below(AtomSet part, std::size_t root,
                                   const VariableList& fixed) const {
    const VariableList own = variables_in(query_.atoms[root].terms);
    const VariableList own_key = key_variables(root);
    return std::ranges::any_of(members_of(part), [&](std::size_t atom) {
      const VariableList key = key_variables(atom);
      return std::ranges::any_of(
                 variables_in(query_.atoms[atom].terms),
                 [&](VariableId v) { return is_among(v, own) && !is_among(v, fixed); }) ||
             (!key.empty() &&
              std::ranges::all_of(key, [&](VariableId v) { return is_among(v, own_key); }));
    });
  }

  Order order_from(std::size_t root, AtomSet atoms, const VariableList& fixed) {
    const VariableList own = variables_in(query_.atoms[root].terms);
    VariableList fixed_below = fixed;
    std::ranges::copy_if(own, std::back_inserter(fixed_below),
                         [&](VariableId variable) { return !is_among(variable, fixed); });
    const AtomSet rest = atoms & ~(AtomSet{1} << root);
    AtomSet below = 0;
    for (const AtomSet part : parts_of(rest, fixed_below)) {
      if (belongs_below(part, root, fixed)) below |= part;
    }
    Order children = best_order(below, fixed_below);
    Order order = best_order(rest & ~below, fixed);
    order.cost += children.cost;
    EliminationStep step{root, {}, std::move(children.steps)};
    for (const VariableId variable : fixed) {
      const bool comes_up = std::ranges::any_of(step.children, [&](const EliminationStep& child) {
        return is_among(variable, child.variables);
      });
      if (comes_up || is_among(variable, own)) step.variables.push_back(variable);
      if (comes_up && !is_among(variable, own) && !is_among(variable, query_.head)) ++order.cost;
    }
    order.steps.insert(order.steps.begin(), std::move(step));
    return order;
  }

  const Query& query_;
  /// For an atom of a path, those before it.
  std::vector<AtomSet> before_;
  std::size_t tries_left_ = 300;
};

}  // namespace

std::vector<EliminationStep> eliminate_atoms(const Query& query) {
  const AtomSet all = ~AtomSet{0} >> (max_atoms - query.atoms.size());
  return EliminationSearch(query).best_order(all, query.head).steps;
}

std::vector<Query> parts_without_rewriting(const Query& query) {
  std::vector<Query> parts;
  for (const AtomSet atoms : connected_parts(query)) {
    Query part = restricted_to(query, atoms);
    if (part.is_self_join_free() ? worst_mutual_attack(attack_graph(part)).has_value()
                                 : first_order_path(part).empty()) {
      parts.push_back(std::move(part));
    }
  }
  return parts;
}

}  // namespace certus
