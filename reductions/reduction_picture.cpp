#include "reductions/reduction_picture.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "reductions/facts/variable_sets.hpp"
#include "solver/conflicts/join.hpp"
#include "solver/formats/drawing.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "solver/sources/facts/cqa_writer.hpp"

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

  std::string dot() {
    const auto lines = joining_pairs();
    for (const auto& [left, right] : lines) joined_.insert({left, right});
    std::string text = fmt::format(
        "graph reduction {{\n"
        "  graph [label={}, labelloc=t, fontname=Helvetica, fontsize=16, rankdir=LR, pad=0.2,\n"
        "         ranksep=0.9, nodesep=0.12];\n"
        "  node [shape=plain, fontname=Helvetica, fontsize=11];\n"
        "  edge [color=\"#555555\"];\n",
        dot_string("D[φ] for " + format_query(query_)));
    for (const BlockId block : database_.blocks().ids()) text += box(block);
    for (const auto& [left, right] : lines) {
      text += fmt::format("  {}:e -- {}:w;\n", port(left), port(right));
    }
    return text + "}\n";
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

  [[nodiscard]] const Spelled& spelled(FactId fact) const {
    SpelledKey key{database_.relation_of(fact), {}};
    for (const ElementId value : database_.values(fact)) {
      key.second.emplace_back(database_.dictionary().text(value));
    }
    return spelled_.at(key);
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
  [[nodiscard]] std::string box(BlockId block) const {
    std::string rows;
    for (const FactId fact : database_.blocks().facts(block)) {
      const FactRole& role = spelled(fact).role;
      std::string_view fill = joined_.contains(fact) ? "white" : "#e5e7eb";
      std::string mark;
      if (role.kept == Kept::as_pick) {
        fill = "#fde9b8";
        mark = fmt::format("<b>{}: </b>", literal_text(form_.literal(role.occurrence)));
      }
      rows += fmt::format(R"(<tr><td port="f{}" bgcolor="{}">{}{}</td></tr>)", raw(fact), fill,
                          mark, escape_html(format_fact(database_, fact)));
    }
    return fmt::format(
        "  b{} [label=<<table border=\"0\" cellborder=\"1\" cellspacing=\"0\" cellpadding=\"3\">"
        "{}</table>>];\n",
        raw(block), rows);
  }

  [[nodiscard]] std::string port(FactId fact) const {
    return fmt::format("b{}:f{}", raw(database_.blocks().block_of(fact)), raw(fact));
  }

  const Query& query_;
  const NormalForm& form_;
  std::map<SpelledKey, Spelled> spelled_;
  Database database_;
  std::set<FactId> joined_;
};

}  // namespace

std::string reduction_dot(const Query& query, const FormulaReduction& reduction) {
  return ReductionPicture(query, reduction).dot();
}

}  // namespace certus
