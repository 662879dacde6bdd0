// A solution in the glued copies drops to one in the gadget, so it suffices to list those, by a
// backtracking join. Each atom is then imagined in a copy of its own, and what the shared variables
// and the shape of the repair force is derived as three equivalences on the atoms, one for each
// port. The solution is harmless if that puts an up fact into a copy that keeps its down facts.

#include "solver/dichotomy/gadgets/stray_solutions.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "solver/base/assert.hpp"

namespace certus {

StraySearch::StraySearch(const FlatQuery& query, StepCounter& steps)
    : query_(query), steps_(steps), rows_(query.relation_count) {
  std::uint32_t most_variables = 0;
  for (const FlatBranch& branch : query.branches) {
    most_variables = std::max(most_variables, branch.variable_count);
  }
  valuation_.resize(query.global_count + most_variables);
  std::iota(valuation_.begin(), valuation_.end(), Slot{0});
}

Strays StraySearch::worst_in(const Draft& draft, bool across_copies) {
  for (std::vector<Row>& rows : rows_) rows.clear();
  for (const FactId id : draft.facts().ids()) {
    const DraftFact& fact = draft.facts()[id];
    if (fact.role == DraftRole::repeated) continue;
    rows_[fact.relation].push_back({draft.values(fact).data(), id, fact.role});
  }
  draft_ = &draft;
  seeks_across_ = across_copies;
  worst_ = Strays::none;
  for (const FlatBranch& branch : query_.branches) {
    branch_ = &branch;
    if (worst_ != Strays::within_a_copy) join(0, 0, 0);
  }
  return worst_;
}

void StraySearch::join(std::size_t atom, AtomSet down, AtomSet up) {
  const bool is_mixed = down != 0 && up != 0;
  if (is_mixed && !seeks_across_) return;
  if (atom == branch_->atoms.size()) {
    if (!is_mixed) {
      worst_ = Strays::within_a_copy;
    } else if (!is_harmless(down, up)) {
      worst_ = Strays::across_copies;
      seeks_across_ = false;
    }
    return;
  }
  const std::span<const MatchStep> match = branch_->matches[atom];
  const AtomSet self = AtomSet{1} << atom;
  Slot* const valuation = valuation_.data();
  std::uint64_t compared = 1;
  for (const Row& row : rows_[branch_->atoms[atom].relation]) {
    const bool matches = std::ranges::all_of(match, [&](const MatchStep& step) {
      ++compared;
      if (step.binds) valuation[step.slot] = row.values[step.position];
      return valuation[step.slot] == row.values[step.position];
    });
    if (!matches) continue;
    matched_[atom] = row.fact;
    join(atom + 1, row.role == DraftRole::down ? down | self : down,
         row.role == DraftRole::up ? up | self : up);
    if (worst_ == Strays::within_a_copy) break;
  }
  steps_.spend(compared);
}

bool StraySearch::is_harmless(AtomSet down, AtomSet up) {
  const std::size_t atom_count = branch_->atoms.size();
  std::array<AtomSet, port_count> on_end{};
  for (std::size_t port = 0; port < port_count; ++port) {
    for (std::size_t atom = 0; atom < atom_count; ++atom) {
      agreeing_[port][atom] = AtomSet{1} << atom;
      if (matched_[atom] == draft_->ends()[port]) on_end[port] |= AtomSet{1} << atom;
    }
  }
  for (const SharedVariable& variable : branch_->shared) {
    agree_on(draft_->ports(valuation_[variable.slot]), variable.atoms);
  }
  AtomSet active = down;
  for (bool grew = true; grew;) {
    steps_.spend(4 * port_count * atom_count);
    grew = false;
    for (std::size_t atom = 0; atom < atom_count; ++atom) {
      const AtomSet self = AtomSet{1} << atom;
      const AtomSet root = agreeing_[0][atom];
      const AtomSet left = agreeing_[1][atom];
      const AtomSet right = agreeing_[2][atom];
      AtomSet copy = (root & left) | (root & right) | (left & right);
      if ((active & self) != 0) copy |= (root | left | right) & active;
      for (std::size_t port = 0; port < port_count; ++port) {
        if ((on_end[port] & self) != 0) copy |= agreeing_[port][atom] & on_end[port];
      }
      if ((copy & active) != 0 && (copy & ~active) != 0) {
        active |= copy;
        grew = true;
      }
      if ((active & up) != 0) return true;
      grew = agree_on(private_element, copy) || grew;
    }
  }
  return false;
}

/// Tells whether that was news.
bool StraySearch::agree_on(PortSet ports, AtomSet atoms) {
  CERTUS_ASSERT(atoms != 0);
  bool grew = false;
  for (std::size_t port = 0; port < port_count; ++port) {
    auto& agreeing = agreeing_[port];
    if ((ports & only_port(port)) == 0 || (atoms & ~agreeing[std::countr_zero(atoms)]) == 0)
      continue;
    AtomSet merged = 0;
    for (AtomSet rest = atoms; rest != 0; rest &= ~merged)
      merged |= agreeing[std::countr_zero(rest)];
    for (AtomSet rest = merged; rest != 0; rest &= rest - 1)
      agreeing[std::countr_zero(rest)] = merged;
    steps_.spend(std::popcount(merged));
    grew = true;
  }
  return grew;
}

}  // namespace certus
