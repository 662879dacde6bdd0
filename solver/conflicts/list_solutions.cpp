// The reference join: backtracking over the atoms of a branch, with a hash index for each. It takes
// them in the order given, but puts off one that shares no variable with those before it.

#include <absl/container/flat_hash_map.h>
#include <absl/container/inlined_vector.h>

#include <algorithm>
#include <bit>

#include "solver/conflicts/hypergraph.hpp"
#include "solver/conflicts/join.hpp"
#include "solver/query/expressions/evaluate.hpp"
#include "solver/query/expressions/values.hpp"

namespace certus {
namespace {

class SolutionLister {
 public:
  SolutionLister(const Query& query, const Branch& branch, const Database& database,
                 const Budget& budget)
      : query_(query),
        branch_(branch),
        database_(database),
        ticker_(budget),
        values_(query.variables.size()),
        inputs_(element_inputs(values_, database.dictionary())) {
    std::vector<bool> bound(query.variables.size());
    const auto is_bound = [&](const Term& term) {
      const auto* variable = std::get_if<VariableId>(&term);
      return variable != nullptr && bound[raw(*variable)];
    };
    std::vector<Comparison> untested = branch.comparisons;
    for (std::vector<std::size_t> left = atoms_in(branch.atoms); !left.empty();) {
      const auto joining = std::ranges::find_if(left, [&](std::size_t atom) {
        return std::ranges::any_of(query.atoms[atom].terms, is_bound);
      });
      const std::size_t atom = joining == left.end() ? left.front() : *joining;
      std::erase(left, atom);
      Level& level = levels_.emplace_back(index_atom(query.atoms[atom], bound));
      level.atom = atom;
      for (const Term& term : query.atoms[atom].terms) {
        if (const auto* variable = std::get_if<VariableId>(&term)) bound[raw(*variable)] = true;
      }
      const auto is_due = [&](const Comparison& c) {
        return is_bound(c.left) && is_bound(c.right);
      };
      std::ranges::copy_if(untested, std::back_inserter(level.comparisons), is_due);
      std::erase_if(untested, is_due);
    }
    chosen_.assign(levels_.size(), no_id<FactId>);
  }

  void extend(std::size_t depth, const std::function<void(std::span<const FactId>)>& visit) {
    if (depth == levels_.size()) {
      if (!all_hold(branch_.conditions, inputs_)) return;
      for (const Expression& output : branch_.outputs) {
        if (can_fail(output)) evaluate(output, inputs_);
      }
      return visit(chosen_);
    }
    const Level& level = levels_[depth];
    const auto matching = level.facts.find(key_of(level));
    if (matching == level.facts.end()) return;
    const Blocks& blocks = database_.blocks();
    FactId& place = chosen_[level.atom - std::countr_zero(branch_.atoms)];
    for (const FactId fact : matching->second) {
      ticker_.tick();
      const auto clashes = [&](FactId other) {
        return other != no_id<FactId> && other != fact &&
               blocks.block_of(other) == blocks.block_of(fact);
      };
      if (std::ranges::any_of(chosen_, clashes)) continue;
      assign(query_.atoms[level.atom], fact);
      if (!std::ranges::all_of(level.comparisons, [&](const Comparison& c) { return holds(c); })) {
        continue;
      }
      place = fact;
      extend(depth + 1, visit);
      place = no_id<FactId>;
    }
  }

 private:
  using Key = absl::InlinedVector<ElementId, 4>;

  struct Level {
    /// The variables that earlier atoms bind, and the facts by their values.
    std::vector<VariableId> bound;
    absl::flat_hash_map<Key, absl::InlinedVector<FactId, 2>> facts;
    std::size_t atom = 0;
    /// Those whose last variable it binds.
    std::vector<Comparison> comparisons;
  };

  [[nodiscard]] bool holds(const Comparison& comparison) const {
    const ElementId left = values_[comparison.left];
    const ElementId right = values_[comparison.right];
    if (left == null_element || right == null_element) return false;
    const Dictionary& texts = database_.dictionary();
    const auto order = compare_canonical(texts.text(left), texts.text(right), comparison.type);
    if (comparison.op == Operator::not_equal) return std::is_neq(order);
    return comparison.op == Operator::less ? std::is_lt(order) : std::is_lteq(order);
  }

  void assign(const Atom& atom, FactId fact) {
    const auto row = database_.values(fact);
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (const auto* variable = std::get_if<VariableId>(&atom.terms[i])) {
        values_[*variable] = row[i];
      }
    }
  }

  [[nodiscard]] Key key_of(const Level& level) const {
    Key key;
    for (const VariableId variable : level.bound) key.push_back(values_[variable]);
    return key;
  }

  Level index_atom(const Atom& atom, const std::vector<bool>& bound) {
    const auto occurrences = query_.occurrence_counts();
    Level level;
    for (const Term& term : atom.terms) {
      const auto* variable = std::get_if<VariableId>(&term);
      if (variable != nullptr && bound[raw(*variable)]) level.bound.push_back(*variable);
    }
    for (const FactId fact : database_.facts(atom.relation)) {
      ticker_.tick();
      assign(atom, fact);
      const auto fits = [&](const Term& term, ElementId value) {
        const auto* variable = std::get_if<VariableId>(&term);
        if (value == null_element) return variable != nullptr && occurrences[*variable] == 1;
        if (variable != nullptr) return values_[*variable] == value;
        return database_.dictionary().text(value) == std::get<Constant>(term).text;
      };
      if (std::ranges::equal(atom.terms, database_.values(fact), fits)) {
        level.facts[key_of(level)].push_back(fact);
      }
    }
    return level;
  }

  const Query& query_;
  const Branch& branch_;
  const Database& database_;
  Ticker ticker_;
  std::vector<Level> levels_;
  IdVector<VariableId, ElementId> values_;
  Inputs inputs_;
  /// By atom; `no_id` where there is none yet.
  std::vector<FactId> chosen_;
};

}  // namespace

void for_each_solution(const Query& query, const Database& database, const Budget& budget,
                       const SolutionVisitor& visit) {
  budget.report("listing solutions");
  const std::vector<Branch> branches = branches_of(query);
  for (std::size_t branch = 0; branch < branches.size(); ++branch) {
    SolutionLister(query, branches[branch], database, budget)
        .extend(0, [&](std::span<const FactId> facts) { visit(branch, facts); });
  }
}

Solutions list_solutions(const Query& query, const Database& database, const Budget& budget) {
  Solutions solutions;
  for_each_solution(query, database, budget, [&](std::size_t, std::span<const FactId> facts) {
    solutions.add(facts);
    // Each is copied into a formula and again into the SAT solver.
    const std::size_t bytes_each = 64 + 12 * facts.size();
    budget.check_memory(solutions.size() * bytes_each, "listing every solution");
  });
  return solutions;
}

}  // namespace certus
