#include "solver/dichotomy/gadgets/flat_query.hpp"

#include <algorithm>
#include <bit>
#include <map>

#include "solver/base/assert.hpp"
#include "solver/dichotomy/classes/minimal_query.hpp"

namespace certus {
namespace {

class Flattener {
 public:
  explicit Flattener(std::span<const Query> queries) {
    flat_.relation_count = queries.front().relations.size();
    for (const Query& query : queries) {
      CERTUS_ASSERT(query.is_boolean() && query.relations.size() == flat_.relation_count);
      for (const Atom& atom : query.atoms) add_constants(atom);
    }
  }

  /// Must come before the branches.
  void add_background(const Query& query, AtomSet atoms) {
    flat_.global_count = flatten(query, atoms, flat_.background);
  }

  void add_branch(const Query& query, AtomSet atoms) {
    FlatBranch branch;
    std::vector<FlatAtom> unordered;
    const Slot slot_count = flatten(query, atoms, unordered);
    branch.variable_count = slot_count - flat_.global_count;
    std::vector<AtomSet> atoms_with(slot_count);
    const auto is_known = [&](Slot slot) {
      return slot < flat_.global_count || atoms_with[slot] != 0;
    };
    const auto known_terms = [&](const FlatAtom& atom) {
      const auto joins = [&](Slot slot) { return slot >= flat_.global_count && is_known(slot); };
      return std::pair(std::ranges::count_if(atom.terms, joins),
                       std::ranges::count_if(atom.terms, is_known));
    };
    std::uint32_t part_start = 0;
    while (!unordered.empty()) {
      const auto next = std::ranges::max_element(unordered, {}, known_terms);
      const auto position = static_cast<std::uint32_t>(branch.atoms.size());
      if (known_terms(*next).first == 0) part_start = position;
      add_moves(part_start, position);
      std::vector<MatchStep>& steps = branch.matches.emplace_back();
      for (std::uint32_t i = 0; i < next->terms.size(); ++i) steps.push_back({i, next->terms[i]});
      std::stable_partition(steps.begin(), steps.end(),
                            [&](const MatchStep& step) { return is_known(step.slot); });
      for (MatchStep& step : steps) {
        step.binds = !is_known(step.slot);
        atoms_with[step.slot] |= AtomSet{1} << position;
      }
      branch.atoms.push_back(std::move(*next));
      unordered.erase(next);
    }
    for (Slot slot = flat_.global_count; slot < slot_count; ++slot) {
      if (std::popcount(atoms_with[slot]) > 1) branch.shared.push_back({slot, atoms_with[slot]});
    }
    flat_.branches.push_back(std::move(branch));
  }

  FlatQuery result() && { return std::move(flat_); }

 private:
  void add_constants(const Atom& atom) {
    for (const Term& term : atom.terms) {
      const auto* constant = std::get_if<Constant>(&term);
      if (constant == nullptr || !slots_.emplace(constant->text, flat_.global_count).second)
        continue;
      flat_.constants.push_back(constant->text);
      ++flat_.global_count;
    }
  }

  /// Between the newest atom of the branch being added and the earlier ones of its part.
  void add_moves(std::uint32_t part_start, std::uint32_t newest) {
    const auto branch = static_cast<std::uint32_t>(flat_.branches.size());
    for (std::uint32_t earlier = part_start; earlier < newest; ++earlier) {
      flat_.moves.push_back({branch, earlier, newest});
      flat_.moves.push_back({branch, newest, earlier});
    }
  }

  /// Numbers the variables from `global_count` on, and returns the first slot that is still free.
  Slot flatten(const Query& query, AtomSet atoms, std::vector<FlatAtom>& flattened) const {
    constexpr Slot unnumbered = ~Slot{0};
    IdVector<VariableId, Slot> numbers(query.variables.size(), unnumbered);
    Slot next = flat_.global_count;
    for (std::size_t i = 0; i < query.atoms.size(); ++i) {
      if ((atoms >> i & 1) == 0) continue;
      const Atom& atom = query.atoms[i];
      FlatAtom flat{atom.relation,
                    static_cast<std::uint32_t>(query.relations[atom.relation].key_length)};
      for (const Term& term : atom.terms) {
        if (const auto* variable = std::get_if<VariableId>(&term)) {
          if (numbers[*variable] == unnumbered) numbers[*variable] = next++;
          flat.terms.push_back(numbers[*variable]);
        } else {
          flat.terms.push_back(slots_.at(std::get<Constant>(term).text));
        }
      }
      flat.source = i;
      flattened.push_back(std::move(flat));
    }
    return next;
  }

  FlatQuery flat_;
  std::map<std::string_view, Slot> slots_;
};

}  // namespace

FlatQuery FlatQuery::of_union(std::span<const Query> branches) {
  Flattener flattener(branches);
  for (const Query& branch : branches) flattener.add_branch(branch, ~AtomSet{0});
  return std::move(flattener).result();
}

FlatQuery FlatQuery::of_part(const Query& query, AtomSet part, AtomSet doors) {
  CERTUS_ASSERT(std::ranges::count(connected_parts(query), part) == 1);
  Flattener flattener({&query, 1});
  flattener.add_background(query, ~part);
  flattener.add_branch(query, part);
  FlatQuery flat = std::move(flattener).result();
  const auto is_door = [&](std::uint32_t atom) {
    return (doors >> flat.branches.front().atoms[atom].source & 1) != 0;
  };
  std::erase_if(flat.moves,
                [&](const Move& move) { return !is_door(move.in) || !is_door(move.out); });
  return flat;
}

}  // namespace certus
