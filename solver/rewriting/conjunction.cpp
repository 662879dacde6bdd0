#include "solver/rewriting/conjunction.hpp"

#include <algorithm>

#include "solver/dichotomy/classes/minimal_query.hpp"
#include "solver/model/question.hpp"
#include "solver/model/union.hpp"
#include "solver/query/expressions/values.hpp"

namespace certus {
namespace {

Expression variable_input(VariableId variable, const Type& type) {
  return {.op = Operator::variable, .type = type, .index = raw(variable)};
}

Expression constant_of(const Constant& constant, const Type& type) {
  const Type known = type.kind == TypeKind::unknown ? Type{TypeKind::text} : type;
  return {.type = known, .value = parse_value(constant.text, known).value()};
}

Expression test_of(Operator op, std::vector<Expression> operands) {
  return {.op = op, .type = {TypeKind::boolean}, .operands = std::move(operands)};
}

std::vector<Branch> branches_with_types(const Query& query) {
  if (query.as_union) return query.as_union->branches;
  Branch whole{.atoms = ~AtomSet{0} >> (max_atoms - query.atoms.size())};
  for (std::size_t i = 0; i < query.head.size(); ++i) {
    whole.outputs.push_back(variable_input(query.head[i], query.question->output_types[i]));
  }
  return {whole};
}

template <class Visit>
void for_each_variable_input(Conjunction& conjunction, const Visit& visit) {
  for (auto* expressions : {&conjunction.conditions, &conjunction.outputs}) {
    for (Expression& expression : *expressions) for_each_input(expression, visit);
  }
}

Conjunction unminimised(const Query& lowered, const Branch& branch) {
  Conjunction conjunction{.query = {lowered.relations, lowered.variables},
                          .conditions = branch.conditions,
                          .outputs = branch.outputs};
  for (std::size_t atom = 0; atom < lowered.atoms.size(); ++atom) {
    if ((branch.atoms >> atom & 1) != 0) conjunction.query.atoms.push_back(lowered.atoms[atom]);
  }
  for (const Comparison& comparison : branch.comparisons) {
    conjunction.conditions.push_back(
        test_of(comparison.op, {variable_input(comparison.left, comparison.type),
                                variable_input(comparison.right, comparison.type)}));
  }
  std::vector<VariableId>& head = conjunction.query.head;
  for_each_variable_input(conjunction, [&](const Expression& input) {
    const auto variable = to_id<VariableId>(input.index);
    if (std::ranges::count(head, variable) == 0) head.push_back(variable);
  });
  return conjunction;
}

/// A variable that occurs twice is never NULL, and minimising must not forget that. So each gets an
/// atom of a further relation for the time being. Returns the variables that are not NULL, or
/// nothing if no repair satisfies the query.
std::optional<std::vector<VariableId>> minimise(Conjunction& conjunction) {
  Query marked = conjunction.query;
  const RelationId not_null = marked.relations.add({"", 1, 1});
  const auto counts = marked.occurrence_counts();
  for (const VariableId variable : counts.ids()) {
    if (counts[variable] > 1) marked.atoms.push_back({not_null, {variable}});
  }
  std::vector<VariableId> present;
  if (marked.atoms.size() > max_atoms) return present;
  std::optional<MinimalQuery> minimal = minimised(marked);
  if (!minimal) return std::nullopt;
  for_each_variable_input(conjunction, [&](Expression& input) {
    const auto place = std::ranges::find(marked.head, to_id<VariableId>(input.index));
    const Term& term = minimal->answer[place - marked.head.begin()];
    const auto* const variable = std::get_if<VariableId>(&term);
    input = variable != nullptr ? variable_input(*variable, input.type)
                                : constant_of(std::get<Constant>(term), input.type);
  });
  conjunction.query = std::move(minimal->query);
  std::erase_if(conjunction.query.atoms, [&](const Atom& atom) {
    if (atom.relation != not_null) return false;
    if (const auto* variable = std::get_if<VariableId>(&atom.terms.front())) {
      present.push_back(*variable);
    }
    return true;
  });
  conjunction.query.relations.pop_back();
  return present;
}

RowPattern pattern_of(const Atom& atom, const Projection& projection, const Table& table) {
  RowPattern pattern;
  const std::size_t first_value = projection.key.size() + projection.filters.size();
  for (std::size_t position = 0; position < atom.terms.size(); ++position) {
    const auto* const constant = std::get_if<Constant>(&atom.terms[position]);
    Expression value;
    if (position < projection.key.size()) {
      const std::size_t column = projection.key[position];
      value = {.op = Operator::column, .type = table.columns[column].type, .index = column};
    } else if (position >= first_value) {
      value = projection.values[position - first_value].expression;
    } else {
      if (constant == nullptr) continue;
      const auto& filter = projection.filters[position - projection.key.size()];
      pattern.conditions.insert(pattern.conditions.end(), filter.begin(), filter.end());
      continue;
    }
    const bool is_null_safe = value.op == Operator::identity;
    if (is_null_safe) value = Expression(value.operands[0]);
    const Operator equals = is_null_safe ? Operator::not_distinct : Operator::equal;
    if (constant != nullptr) {
      pattern.conditions.push_back(test_of(equals, {value, constant_of(*constant, value.type)}));
    } else if (const auto* earlier = pattern.find(std::get<VariableId>(atom.terms[position]))) {
      pattern.conditions.push_back(test_of(equals, {earlier->value, value}));
    } else {
      pattern.bindings.push_back({std::get<VariableId>(atom.terms[position]), value, is_null_safe});
    }
  }
  return pattern;
}

/// Drops the bindings that nothing needs, and tests for NULL where no join does.
void settle_lone_variables(Conjunction& conjunction, std::span<const VariableId> not_null) {
  const auto occurrences = conjunction.query.occurrence_counts();
  IdVector<VariableId, std::size_t> users(occurrences.size());
  for (const VariableId variable : conjunction.query.head) ++users[variable];
  for (const RowPattern& pattern : conjunction.patterns) {
    for (const auto& binding : pattern.bindings) ++users[binding.variable];
  }
  for (RowPattern& pattern : conjunction.patterns) {
    std::erase_if(pattern.bindings, [&](const RowPattern::Binding& binding) {
      if (occurrences[binding.variable] == 1 && !binding.is_null_safe &&
          std::ranges::count(not_null, binding.variable) > 0) {
        pattern.conditions.push_back(test_of(Operator::is_not_null, {binding.value}));
      }
      return users[binding.variable] == 1;
    });
  }
}

}  // namespace

const RowPattern::Binding* RowPattern::find(VariableId variable) const {
  const auto found = std::ranges::find(bindings, variable, &Binding::variable);
  return found == bindings.end() ? nullptr : &*found;
}

bool Conjunction::is_determined_by_answer() const {
  return std::ranges::all_of(query.head, [&](VariableId variable) {
    return std::ranges::any_of(outputs, [&](const Expression& output) {
      return output.op == Operator::variable && output.index == raw(variable);
    });
  });
}

std::vector<Conjunction> conjunctions_of(const LoweredQuery& lowered) {
  std::vector<Conjunction> conjunctions;
  for (const Branch& branch : branches_with_types(lowered.query)) {
    Conjunction conjunction = unminimised(lowered.query, branch);
    const auto not_null = minimise(conjunction);
    if (!not_null) continue;
    for (const Atom& atom : conjunction.query.atoms) {
      const Table& table = lowered.query.question->tables[TableId{raw(atom.relation)}];
      conjunction.patterns.push_back(pattern_of(atom, lowered.projections[atom.relation], table));
    }
    settle_lone_variables(conjunction, *not_null);
    conjunctions.push_back(std::move(conjunction));
  }
  return conjunctions;
}

}  // namespace certus
