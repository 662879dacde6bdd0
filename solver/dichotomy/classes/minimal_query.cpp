// Two atoms with one key must be one fact in a repair, so the chase unifies them. An atom is then
// implied if its connected part maps into the other atoms, with constants and head variables fixed.
// Dropping an atom keeps the query equivalent, so one pass over the atoms leaves the core.

#include "solver/dichotomy/classes/minimal_query.hpp"

#include <algorithm>
#include <bit>
#include <map>

#include "solver/base/assert.hpp"
#include "solver/base/union_find.hpp"

namespace certus {
namespace {

/// A variable by its own number, or a constant by a number after theirs.
enum class QueryTermId : std::uint32_t {};

constexpr AtomSet only_atom(std::size_t atom) { return AtomSet{1} << atom; }

IdVector<VariableId, Term> identity_images(const Query& query) {
  IdVector<VariableId, Term> images;
  for (const VariableId variable : query.variables.ids()) images.add(variable);
  return images;
}

/// For each atom, those with which it shares a variable outside the head, and itself.
std::vector<AtomSet> neighbours_by_atom(const Query& query) {
  IdVector<VariableId, AtomSet> atoms_with(query.variables.size());
  const auto for_each_occurrence = [&](const auto& visit) {
    for (std::size_t atom = 0; atom < query.atoms.size(); ++atom) {
      for (const Term& term : query.atoms[atom].terms) {
        if (const auto* variable = std::get_if<VariableId>(&term)) visit(atom, *variable);
      }
    }
  };
  for_each_occurrence([&](std::size_t atom, VariableId v) { atoms_with[v] |= only_atom(atom); });
  for (const VariableId variable : query.head) atoms_with[variable] = 0;
  std::vector<AtomSet> neighbours;
  for (std::size_t atom = 0; atom < query.atoms.size(); ++atom)
    neighbours.push_back(only_atom(atom));
  for_each_occurrence([&](std::size_t atom, VariableId v) { neighbours[atom] |= atoms_with[v]; });
  return neighbours;
}

/// The atoms among `within` that are connected to `first`, breadth first.
std::vector<std::size_t> reached_from(std::size_t first, std::span<const AtomSet> neighbours,
                                      AtomSet within) {
  std::vector<std::size_t> order{first};
  within &= ~only_atom(first);
  for (std::size_t i = 0; i < order.size(); ++i) {
    for (AtomSet next = neighbours[order[i]] & within; next != 0; next &= next - 1) {
      order.push_back(std::countr_zero(next));
    }
    within &= ~neighbours[order[i]];
  }
  return order;
}

/// The atoms of a query as tuples of numbers.
struct NumberedAtoms {
  explicit NumberedAtoms(const Query& query) {
    for (const VariableId variable : query.variables.ids()) terms.add(variable);
    std::map<std::string_view, QueryTermId> constants;
    for (const Atom& atom : query.atoms) {
      std::vector<QueryTermId>& tuple = tuples.emplace_back();
      for (const Term& term : atom.terms) {
        if (const auto* variable = std::get_if<VariableId>(&term)) {
          tuple.push_back(QueryTermId{raw(*variable)});
          continue;
        }
        const auto [entry, added] = constants.try_emplace(std::get<Constant>(term).text);
        if (added) entry->second = terms.add(term);
        tuple.push_back(entry->second);
      }
    }
  }

  IdVector<QueryTermId, Term> terms;
  std::vector<std::vector<QueryTermId>> tuples;
};

/// What each variable becomes. A set of unified terms is named by its constant, or else by a head
/// variable, or else by a variable that has a name.
std::optional<IdVector<VariableId, Term>> chase(const Query& query) {
  const NumberedAtoms numbered(query);
  UnionFind<QueryTermId> unified(numbered.terms.size());
  const auto same = [&](QueryTermId a, QueryTermId b) {
    return unified.find(a) == unified.find(b);
  };
  for (bool changed = true; changed;) {
    changed = false;
    for (std::size_t second = 0; second < query.atoms.size(); ++second) {
      const RelationId relation = query.atoms[second].relation;
      const auto key_length = static_cast<std::ptrdiff_t>(query.relations[relation].key_length);
      for (std::size_t first = 0; first < second; ++first) {
        if (query.atoms[first].relation != relation) continue;
        const std::vector<QueryTermId>& a = numbered.tuples[first];
        const std::vector<QueryTermId>& b = numbered.tuples[second];
        const auto differing = std::mismatch(a.begin(), a.end(), b.begin(), same).first;
        if (differing == a.end() || differing - a.begin() < key_length) continue;
        for (std::size_t i = 0; i < a.size(); ++i) unified.join(a[i], b[i]);
        changed = true;
      }
    }
  }
  const auto is_constant = [&](QueryTermId term) { return raw(term) >= query.variables.size(); };
  IdVector<QueryTermId, QueryTermId> names(numbered.terms.size());
  for (const QueryTermId term : names.ids()) names[term] = term;
  for (const VariableId variable : query.variables.ids()) {
    QueryTermId& name = names[unified.find(QueryTermId{raw(variable)})];
    if (query.variables[VariableId{raw(name)}] == "_") name = QueryTermId{raw(variable)};
  }
  for (const VariableId head : query.head)
    names[unified.find(QueryTermId{raw(head)})] = QueryTermId{raw(head)};
  for (const QueryTermId constant : IdRange<QueryTermId>(query.variables.size(), names.size())) {
    QueryTermId& name = names[unified.find(constant)];
    if (name != constant && is_constant(name)) return std::nullopt;
    name = constant;
  }
  IdVector<VariableId, Term> images;
  for (const VariableId variable : query.variables.ids()) {
    images.add(numbered.terms[names[unified.find(QueryTermId{raw(variable)})]]);
  }
  return images;
}

class CoreSearch {
 public:
  CoreSearch(const Query& query, const Budget& budget, std::uint64_t max_steps)
      : query_(query),
        numbered_(query),
        neighbours_(neighbours_by_atom(query)),
        images_(numbered_.terms.size(), no_id<QueryTermId>),
        ticker_(budget, max_steps) {
    for (const QueryTermId constant :
         IdRange<QueryTermId>(query.variables.size(), images_.size())) {
      images_[constant] = constant;
    }
    for (const VariableId head : query.head)
      images_[QueryTermId{raw(head)}] = QueryTermId{raw(head)};
  }

  AtomSet core() {
    AtomSet kept = ~AtomSet{0} >> (max_atoms - query_.atoms.size());
    try {
      for (std::size_t atom = query_.atoms.size(); atom-- > 0;) {
        const AtomSet others = kept & ~only_atom(atom);
        if (maps_into(reached_from(atom, neighbours_, kept), others)) kept = others;
      }
    } catch (const StepLimitReached&) {
      return kept;
    }
    return kept;
  }

 private:
  /// Leaves `images_` as it found them.
  bool maps_into(std::span<const std::size_t> atoms, AtomSet targets) {
    if (atoms.empty()) return true;
    const std::size_t bound_before = bound_.size();
    bool found = false;
    for (AtomSet rest = targets; rest != 0 && !found; rest &= rest - 1) {
      found = bind(atoms.front(), std::countr_zero(rest)) && maps_into(atoms.subspan(1), targets);
      for (; bound_.size() > bound_before; bound_.pop_back())
        images_[bound_.back()] = no_id<QueryTermId>;
    }
    return found;
  }

  bool bind(std::size_t atom, std::size_t target) {
    if (query_.atoms[atom].relation != query_.atoms[target].relation) return false;
    for (std::size_t i = 0; i < numbered_.tuples[atom].size(); ++i) {
      ticker_.tick();
      const QueryTermId term = numbered_.tuples[atom][i];
      if (images_[term] == no_id<QueryTermId>) {
        images_[term] = numbered_.tuples[target][i];
        bound_.push_back(term);
      }
      if (images_[term] != numbered_.tuples[target][i]) return false;
    }
    return true;
  }

  const Query& query_;
  NumberedAtoms numbered_;
  std::vector<AtomSet> neighbours_;
  IdVector<QueryTermId, QueryTermId> images_;
  std::vector<QueryTermId> bound_;
  Ticker ticker_;
};

/// The chosen atoms under `images`, with the variables numbered afresh. `images` is left telling
/// what became of each variable that still occurs.
Query rebuilt(const Query& query, AtomSet atoms, IdVector<VariableId, Term>& images) {
  CERTUS_ASSERT(!query.as_union);
  Query result{.relations = query.relations};
  IdVector<VariableId, VariableId> renumbered(query.variables.size(), no_id<VariableId>);
  for (std::size_t i = 0; i < query.atoms.size(); ++i) {
    if ((atoms & only_atom(i)) == 0) continue;
    for (Term& term : result.atoms.emplace_back(query.atoms[i]).terms) {
      if (const auto* original = std::get_if<VariableId>(&term)) term = images[*original];
      auto* variable = std::get_if<VariableId>(&term);
      if (variable == nullptr) continue;
      VariableId& number = renumbered[*variable];
      if (number == no_id<VariableId>) number = result.variables.add(query.variables[*variable]);
      *variable = number;
    }
  }
  for (Term& image : images) {
    if (auto* variable = std::get_if<VariableId>(&image)) *variable = renumbered[*variable];
  }
  for (const VariableId head : query.head) {
    const auto* variable = std::get_if<VariableId>(&images[head]);
    if (variable == nullptr || *variable == no_id<VariableId>) continue;
    if (std::ranges::count(result.head, *variable) == 0) result.head.push_back(*variable);
  }
  return result;
}

/// The chase can make an anonymous variable occur twice, which its text could not say.
void name_shared_variables(Query& query) {
  const auto counts = query.occurrence_counts();
  std::size_t number = 0;
  for (const VariableId variable : query.variables.ids()) {
    if (query.variables[variable] != "_" || counts[variable] == 1) continue;
    std::string name = "v";
    while (std::ranges::count(query.variables, name) > 0) name = "v" + std::to_string(++number);
    query.variables[variable] = name;
  }
}

bool may_choose_alike(const Query& query, const Atom& a, const Atom& b) {
  const Signature& signature = query.relations[a.relation];
  if (a.relation != b.relation || signature.key_length == signature.arity) return false;
  for (std::size_t i = 0; i < signature.key_length; ++i) {
    const bool constants = std::holds_alternative<Constant>(a.terms[i]) &&
                           std::holds_alternative<Constant>(b.terms[i]);
    if (constants && a.terms[i] != b.terms[i]) return false;
  }
  return true;
}

}  // namespace

std::optional<MinimalQuery> minimised(const Query& query, const Budget& budget,
                                      std::uint64_t max_steps) {
  std::optional<IdVector<VariableId, Term>> unified = chase(query);
  if (!unified) return std::nullopt;
  const Query chased = rebuilt(query, ~AtomSet{0}, *unified);
  IdVector<VariableId, Term> kept = identity_images(chased);
  MinimalQuery minimal{rebuilt(chased, CoreSearch(chased, budget, max_steps).core(), kept)};
  name_shared_variables(minimal.query);
  for (const VariableId head : query.head) {
    const auto* variable = std::get_if<VariableId>(&(*unified)[head]);
    minimal.answer.push_back(variable != nullptr ? kept[*variable] : (*unified)[head]);
  }
  CERTUS_ASSERT(!minimal.query.atoms.empty() && minimal.query.head.size() == chased.head.size());
  return minimal;
}

std::vector<AtomSet> connected_parts(const Query& query) {
  const std::vector<AtomSet> neighbours = neighbours_by_atom(query);
  std::vector<AtomSet> parts;
  AtomSet seen = 0;
  for (std::size_t first = 0; first < query.atoms.size(); ++first) {
    if ((seen & only_atom(first)) != 0) continue;
    AtomSet& part = parts.emplace_back();
    for (const std::size_t atom : reached_from(first, neighbours, ~seen)) part |= only_atom(atom);
    seen |= part;
  }
  return parts;
}

Query restricted_to(const Query& query, AtomSet atoms) {
  IdVector<VariableId, Term> images = identity_images(query);
  Query result = rebuilt(query, atoms, images);
  result.relations.clear();
  IdVector<RelationId, RelationId> renumbered(query.relations.size(), no_id<RelationId>);
  for (Atom& atom : result.atoms) {
    RelationId& number = renumbered[atom.relation];
    if (number == no_id<RelationId>) number = result.relations.add(query.relations[atom.relation]);
    atom.relation = number;
  }
  return result;
}

Query substituted(const Query& query, const IdVector<VariableId, Term>& images) {
  IdVector<VariableId, Term> changing = images;
  return rebuilt(query, ~AtomSet{0}, changing);
}

std::optional<Query> with_answer(const Query& query, std::span<const std::string> answer) {
  CERTUS_ASSERT(answer.size() == query.head.size());
  IdVector<VariableId, Term> images = identity_images(query);
  for (std::size_t i = 0; i < answer.size(); ++i) {
    Term& image = images[query.head[i]];
    const auto* earlier = std::get_if<Constant>(&image);
    if (earlier != nullptr && earlier->text != answer[i]) return std::nullopt;
    image = Constant{answer[i]};
  }
  return rebuilt(query, ~AtomSet{0}, images);
}

Query with_separate_relations(const Query& query) {
  std::vector<AtomSet> sharing(query.atoms.size());
  for (std::size_t a = 0; a < query.atoms.size(); ++a) {
    for (std::size_t b = 0; b < query.atoms.size(); ++b) {
      if (may_choose_alike(query, query.atoms[a], query.atoms[b])) sharing[a] |= only_atom(b);
    }
  }
  Query result = query;
  result.relations.clear();
  AtomSet seen = 0;
  for (std::size_t first = 0; first < query.atoms.size(); ++first) {
    if ((seen & only_atom(first)) != 0) continue;
    const RelationId relation = result.relations.add(query.relations[query.atoms[first].relation]);
    for (const std::size_t atom : reached_from(first, sharing, ~seen)) {
      result.atoms[atom].relation = relation;
      seen |= only_atom(atom);
    }
  }
  return result;
}

}  // namespace certus
