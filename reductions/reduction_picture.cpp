#include "reductions/reduction_picture.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "reductions/facts/variable_sets.hpp"
#include "solver/conflicts/join.hpp"
#include "solver/query/atoms/query_text.hpp"

namespace certus {
namespace {

bool atoms_share_a_variable(const Query& query, std::size_t left, std::size_t right) {
  const VariableMarks in_left = atom_variables(query, left);
  const VariableMarks in_right = atom_variables(query, right);
  return std::ranges::any_of(query.variables.ids(), [&](VariableId variable) {
    return in_left[variable] && in_right[variable];
  });
}

class ReductionPicture {
 public:
  ReductionPicture(const Query& query, const FormulaReduction& reduction)
      : query_(query), form_(reduction.normal_form()), database_(collect(reduction)) {}

  Figure figure() {
    Figure figure{"D[φ] for " + format_query(query_)};
    for (const auto& [left, right] : joining_pairs()) {
      joined_.insert({left, right});
      figure.lines.push_back({place(left), place(right)});
    }
    for (const BlockId block : database_.blocks().ids()) {
      FigureBox& box = figure.boxes.emplace_back();
      for (const FactId fact : database_.blocks().facts(block)) box.facts.push_back(shown(fact));
    }
    return figure;
  }

 private:
  struct Spelled {
    std::size_t order = 0;
    FactRole role;
  };
  using SpelledKey = std::pair<RelationId, std::vector<std::string>>;

  Database collect(const FormulaReduction& reduction) {
    return collect_facts(query_, [&](const FactSink& sink) {
      reduction.emit_with_roles([&](RelationId relation, auto values, FactRole role) {
        if (spelled_.size() == max_drawn_facts) {
          throw InputError(fmt::format("the database has more than {} facts: too many to draw",
                                       max_drawn_facts));
        }
        spelled_.emplace(SpelledKey{relation, {values.begin(), values.end()}},
                         Spelled{spelled_.size(), role});
        sink(relation, values);
      });
    });
  }

  [[nodiscard]] std::vector<std::string> texts(FactId fact) const {
    std::vector<std::string> values;
    for (const ElementId value : database_.values(fact))
      values.emplace_back(database_.dictionary().text(value));
    return values;
  }

  [[nodiscard]] const Spelled& spelled(FactId fact) const {
    return spelled_.at({database_.relation_of(fact), texts(fact)});
  }

  /// Each pair in the order of spelling, which runs along the gadgets and so gives the layout.
  [[nodiscard]] std::set<std::pair<FactId, FactId>> joining_pairs() const {
    std::set<std::pair<FactId, FactId>> pairs;
    const Solutions solutions = list_solutions(query_, database_);
    for (std::size_t right = 0; right < query_.atoms.size(); ++right) {
      for (std::size_t left = 0; left < right; ++left) {
        if (!atoms_share_a_variable(query_, left, right)) continue;
        for (const SolutionId solution : solutions.ids()) {
          const FactId one = solutions[solution][left];
          const FactId other = solutions[solution][right];
          const bool in_order = spelled(one).order < spelled(other).order;
          pairs.emplace(in_order ? one : other, in_order ? other : one);
        }
      }
    }
    return pairs;
  }

  [[nodiscard]] std::string literal_text(Literal of_normal_form) const {
    const Literal literal = form_.source_literal(of_normal_form);
    return fmt::format("{}x{}", literal < 0 ? "¬" : "", std::abs(literal));
  }

  /// The facts of clauses are amber and show their literal; those in no solution are grey.
  [[nodiscard]] FigureFact shown(FactId id) const {
    const Signature& relation = query_.relations[database_.relation_of(id)];
    FigureFact fact{relation.name, texts(id), relation.key_length};
    if (const FactRole& role = spelled(id).role; role.kept == Kept::as_pick) {
      fact.shade = Shade::amber;
      fact.mark = literal_text(form_.literal(role.occurrence));
    } else if (!joined_.contains(id)) {
      fact.shade = Shade::grey;
    }
    return fact;
  }

  [[nodiscard]] FigurePlace place(FactId fact) const {
    const BlockId block = database_.blocks().block_of(fact);
    return {BoxId{raw(block)}, raw(fact) - raw(database_.blocks().facts(block).front())};
  }

  const Query& query_;
  const NormalForm& form_;
  std::map<SpelledKey, Spelled> spelled_;
  Database database_;
  std::set<FactId> joined_;
};

}  // namespace

Figure reduction_figure(const Query& query, const FormulaReduction& reduction) {
  return ReductionPicture(query, reduction).figure();
}

}  // namespace certus
