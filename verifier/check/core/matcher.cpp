#include "verifier/check/core/matcher.hpp"

#include <algorithm>

#include "solver/query/expressions/values.hpp"

namespace certus {

Matcher::Matcher(const Query& query, const Database& database)
    : query_(query),
      database_(database),
      branches_(QueryBranch::all_of(query)),
      occurrences_(query.occurrence_counts()),
      values_(query.variables.size(), no_id<ElementId>),
      inputs_(element_inputs(values_, database.dictionary())) {}

bool Matcher::bind(VariableId variable, ElementId value) {
  if (value == null_element && occurrences_[variable] > 1) return false;
  if (values_[variable] != no_id<ElementId>) return values_[variable] == value;
  values_[variable] = value;
  trail_.push_back(variable);
  return true;
}

bool Matcher::bind(std::span<const VariableId> variables, std::span<const ElementId> values) {
  return std::ranges::equal(variables, values,
                            [&](VariableId v, ElementId e) { return bind(v, e); });
}

bool Matcher::bind_atom(std::size_t atom, FactId fact) {
  if (database_.relation_of(fact) != query_.atoms[atom].relation) return false;
  const auto fits = [&](const Term& term, ElementId value) {
    if (const auto* variable = std::get_if<VariableId>(&term)) return bind(*variable, value);
    return value != null_element &&
           database_.dictionary().text(value) == std::get<Constant>(term).text;
  };
  return std::ranges::equal(query_.atoms[atom].terms, database_.values(fact), fits);
}

Values Matcher::values(std::span<const VariableId> variables) const {
  Values found;
  for (const VariableId variable : variables) found.push_back(values_[variable]);
  return found;
}

void Matcher::undo(std::size_t mark) {
  for (; trail_.size() > mark; trail_.pop_back()) values_[trail_.back()] = no_id<ElementId>;
}

std::strong_ordering Matcher::order(ElementId left, ElementId right, const Type& type) const {
  return compare_canonical(database_.dictionary().text(left), database_.dictionary().text(right),
                           type);
}

bool Matcher::compares(const Comparison& comparison, ElementId left, ElementId right) const {
  if (left == null_element || right == null_element) return false;
  const std::strong_ordering found = order(left, right, comparison.type);
  if (comparison.op == Operator::not_equal) return std::is_neq(found);
  return comparison.op == Operator::less ? std::is_lt(found) : std::is_lteq(found);
}

bool Matcher::holds(const Expression& condition) const {
  try {
    return all_hold({&condition, 1}, inputs_);
  } catch (const EvaluationError&) {
    return false;
  }
}

std::optional<Values> Matcher::answer(const QueryBranch& branch, AnswerTexts& texts) const {
  Values found;
  for (const Expression& output : branch.branch.outputs) {
    if (output.is_input()) {
      found.push_back(values_[to_id<VariableId>(output.index)]);
      continue;
    }
    try {
      const Value computed = evaluate(output, inputs_);
      found.push_back(is_null(computed) ? null_element : texts.intern(canonical_text(computed)));
    } catch (const EvaluationError&) {
      return std::nullopt;
    }
  }
  return found;
}

bool Matcher::is_satisfied_by(std::span<const FactId> facts, Ticker& ticker) {
  return std::ranges::any_of(branches_, [&](const QueryBranch& branch) {
    return satisfies(branch, branch.atoms, facts, ticker);
  });
}

bool Matcher::satisfies(const QueryBranch& branch, std::span<const std::size_t> atoms,
                        std::span<const FactId> facts, Ticker& ticker) {
  if (atoms.empty()) {
    const auto is_met = [&](const auto& test) { return holds(test); };
    return std::ranges::all_of(branch.branch.comparisons, is_met) &&
           std::ranges::all_of(branch.branch.conditions, is_met);
  }
  const std::size_t start = mark();
  return std::ranges::any_of(facts, [&](FactId fact) {
    ticker.tick();
    const bool found =
        bind_atom(atoms.front(), fact) && satisfies(branch, atoms.subspan(1), facts, ticker);
    undo(start);
    return found;
  });
}

}  // namespace certus
