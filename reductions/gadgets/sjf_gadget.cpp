#include "reductions/gadgets/sjf_gadget.hpp"

#include <algorithm>
#include <set>
#include <tuple>

#include "reductions/facts/fact_row.hpp"
#include "reductions/facts/variable_sets.hpp"
#include "reductions/gadgets/self_join.hpp"
#include "solver/dichotomy/classes/attack_graph.hpp"

namespace certus {
namespace {

/// What the key of A, the key of B and the whole of A determine.
SjfGadget gadget_from_sets(const Query& query, std::size_t a, std::size_t b,
                           const VariableMarks& by_key_of_a, const VariableMarks& by_key_of_b,
                           const VariableMarks& by_a) {
  SjfGadget gadget{query, a, b};
  for (const VariableId variable : query.variables.ids()) {
    gadget.parts.add({.variable = !by_key_of_b[variable],
                      .sign = !by_key_of_a[variable],
                      .clause = !by_a[variable]});
  }
  return gadget;
}

/// What the key of `atom` determines under the keys of all atoms but `ignored`.
VariableMarks key_closure(const Query& query, std::size_t atom,
                          std::optional<std::size_t> ignored) {
  VariableMarks known = key_variables(query, atom);
  for (VariableMarks before; before != known;) {
    before = known;
    for (std::size_t other = 0; other < query.atoms.size(); ++other) {
      if (other == ignored || !is_subset(key_variables(query, other), known)) continue;
      mark_variables(query.atoms[other].terms, known);
    }
  }
  return known;
}

struct FormulaTriple {
  Literal variable = 0;
  bool positive = true;
  std::uint32_t clause = 0;
};

class TripleWriter {
 public:
  TripleWriter(const SjfGadget& gadget, const RoleSink& sink)
      : gadget_(gadget), sink_(sink), tags_(variable_tags(gadget.query)) {}

  void write(std::size_t atom, const FormulaTriple& triple, FactRole role) {
    sink_(gadget_.query.atoms[atom].relation, spell(atom, triple), role);
  }

  /// The facts of the atoms other than A and B. Each is alone in its block.
  void write_bystanders(const FormulaTriple& triple) {
    for (std::size_t atom = 0; atom < gadget_.query.atoms.size(); ++atom) {
      if (atom == gadget_.variable_atom || atom == gadget_.clause_atom) continue;
      const TripleParts seen = parts_seen_by(atom);
      const auto fact = std::tuple(atom, seen.variable ? triple.variable : 0,
                                   seen.sign && triple.positive, seen.clause ? triple.clause : 0);
      if (bystanders_.insert(fact).second) write(atom, triple, {Kept::always});
    }
  }

 private:
  [[nodiscard]] TripleParts parts_seen_by(std::size_t atom) const {
    TripleParts seen;
    for (const Term& term : gadget_.query.atoms[atom].terms) {
      const auto* variable = std::get_if<VariableId>(&term);
      if (variable == nullptr) continue;
      const TripleParts& parts = gadget_.parts[*variable];
      seen = {seen.variable || parts.variable, seen.sign || parts.sign,
              seen.clause || parts.clause};
    }
    return seen;
  }

  std::span<const std::string_view> spell(std::size_t atom, const FormulaTriple& triple) {
    row_.clear();
    for (const Term& term : gadget_.query.atoms[atom].terms) {
      if (const auto* constant = std::get_if<Constant>(&term)) {
        row_.value(constant->text);
        continue;
      }
      const VariableId variable = std::get<VariableId>(term);
      const TripleParts& parts = gadget_.parts[variable];
      row_.value(tags_[variable]);
      if (parts.variable) row_.text("_").number(triple.variable);
      if (parts.sign) row_.text(triple.positive ? "_pos" : "_neg");
      if (parts.clause) row_.text("_C").number(triple.clause);
    }
    return row_.values();
  }

  const SjfGadget& gadget_;
  const RoleSink& sink_;
  IdVector<VariableId, std::string> tags_;
  std::set<std::tuple<std::size_t, Literal, bool, std::uint32_t>> bystanders_;
  FactRow row_;
};

}  // namespace

SjfGadget two_atom_gadget(const Query& query) {
  const std::size_t b = is_subset(key_variables(query, 1), atom_variables(query, 0)) ? 0 : 1;
  const std::size_t a = 1 - b;
  return gadget_from_sets(query, a, b, key_variables(query, a), key_variables(query, b),
                          atom_variables(query, a));
}

std::optional<SjfGadget> strong_cycle_gadget(const Query& query) {
  const auto attack = worst_mutual_attack(attack_graph(query));
  if (!attack || !attack->strong) return std::nullopt;
  const std::size_t a = attack->from;
  const std::size_t b = attack->to;
  return gadget_from_sets(query, a, b, key_closure(query, a, a), key_closure(query, b, b),
                          key_closure(query, a, std::nullopt));
}

void emit_sjf_reduction(const SjfGadget& gadget, const NormalForm& formula, const RoleSink& sink) {
  TripleWriter writer(gadget, sink);
  // The fact of A with a sign says that the literal of that sign is false.
  for (Literal variable = 1; variable <= formula.cnf.variable_count; ++variable) {
    for (const Literal literal : {variable, -variable}) {
      writer.write(gadget.variable_atom, {variable, literal > 0},
                   {.kept = Kept::if_true, .literal = -literal});
    }
  }
  bool has_empty_clause = false;
  for (const ClauseId clause : formula.cnf.clauses.ids()) {
    has_empty_clause = has_empty_clause || formula.cnf.clauses[clause].empty();
    for (const OccurrenceId occurrence : formula.occurrences(clause)) {
      const Literal literal = formula.literal(occurrence);
      const FormulaTriple triple{std::abs(literal), literal > 0, raw(clause) + 1};
      writer.write(gadget.clause_atom, triple, {Kept::as_pick, occurrence});
      writer.write_bystanders(triple);
    }
  }
  if (!has_empty_clause) return;
  // A block cannot be empty, so clause 0 picks variable 0, which can only be false.
  writer.write(gadget.variable_atom, {}, {Kept::always});
  writer.write(gadget.clause_atom, {}, {Kept::always});
  writer.write_bystanders({});
}

}  // namespace certus
