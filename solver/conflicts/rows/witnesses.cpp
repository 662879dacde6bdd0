// Semi-joins from the leaves of the tree to its root are exact (Yannakakis, "Algorithms for Acyclic
// Database Schemes"). With one variable on each edge they need no index, only a bit for each value,
// and cost a fraction of the join that they spare.

#include "solver/conflicts/rows/witnesses.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <vector>

namespace certus {
namespace {

struct WitnessStep {
  const MatchedAtom* atom = nullptr;
  VariableId towards_root{};
};

/// Parents come before their children. Empty if the atoms form no such tree.
std::vector<WitnessStep> tree_from(std::span<const MatchedAtom> atoms, VariableId root) {
  std::vector<WitnessStep> steps;
  const auto add_neighbours = [&](VariableId variable, const MatchedAtom* parent) {
    for (const MatchedAtom& atom : atoms) {
      if (&atom != parent && std::ranges::count(atom.columns, variable) > 0) {
        steps.push_back({&atom, variable});
      }
    }
  };
  add_neighbours(root, nullptr);
  // On a cycle the steps would never end.
  for (std::size_t i = 0; i < steps.size() && steps.size() <= atoms.size(); ++i) {
    const WitnessStep step = steps[i];
    std::set<VariableId> onwards(step.atom->columns.begin(), step.atom->columns.end());
    onwards.erase(no_id<VariableId>);
    onwards.erase(step.towards_root);
    for (const VariableId variable : onwards) add_neighbours(variable, step.atom);
  }
  if (steps.size() != atoms.size()) steps.clear();
  return steps;
}

struct Demand {
  std::size_t column = 0;
  const ElementSet* values = nullptr;
};

/// The values in `column` of the facts that are alone in their blocks and meet the demands.
ElementSet values_of_lone_facts(const AtomRows& facts, std::size_t column,
                                std::span<const Demand> demands, const Database& database) {
  ElementSet values(database.dictionary().size());
  const RowView rows = facts.view();
  const Blocks& blocks = database.blocks();
  values.insert_from(rows.count, [&](ElementSet& own, std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const ElementId* const row = rows[i];
      bool counts = blocks.is_alone(facts.fact(i));
      for (const Demand& demand : demands) counts &= demand.values->contains(row[demand.column]);
      own.insert_if(counts, row[column]);
    }
  });
  return values;
}

}  // namespace

std::optional<ElementSet> witnessed_values(std::span<const MatchedAtom> atoms, VariableId variable,
                                           const Database& database) {
  const std::vector<WitnessStep> steps = tree_from(atoms, variable);
  if (steps.empty()) return std::nullopt;
  // For each variable, the values that all its atoms so far allow.
  std::map<VariableId, ElementSet> allowed;
  for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
    const auto column_of = [&](VariableId wanted) {
      return columns_of({&wanted, 1}, step->atom->columns)[0];
    };
    std::vector<Demand> demands;
    for (const auto& [known, values] : allowed) {
      if (column_of(known) < step->atom->columns.size()) {
        demands.push_back({column_of(known), &values});
      }
    }
    ElementSet values =
        values_of_lone_facts(step->atom->rows, column_of(step->towards_root), demands, database);
    if (values.count() == 0) return std::nullopt;
    allowed.insert_or_assign(step->towards_root, std::move(values));
  }
  return std::move(allowed.at(variable));
}

}  // namespace certus
