#include "verifier/check/rule_check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <utility>

namespace certus {

RuleChecker::RuleChecker(StatementReader& reader)
    : reader_(reader), matcher_(reader.query, reader.database) {}

const RuleChecker::Boundary& RuleChecker::boundary(AtomSet atoms) {
  const auto [known, is_new] = boundaries_.try_emplace(atoms);
  if (!is_new) return known->second;
  known->second.variables = branch_->boundary(atoms);
  for (const VariableId variable : known->second.variables) {
    const bool is_exact =
        branch_->is_output(variable) || branch_->is_matched_outside(variable, atoms);
    known->second.range_types.push_back(
        is_exact ? nullptr : &branch_->comparison_outside(variable, atoms)->type);
  }
  return known->second;
}

void RuleChecker::match_body(std::span<const Literal> nodes) {
  const auto atoms_of = [&](const auto& is_wanted) {
    AtomSet atoms = 0;
    for (std::size_t atom = 0; atom < nodes.size(); ++atom) {
      atoms |= AtomSet{is_wanted(nodes[atom])} << atom;
    }
    return atoms;
  };
  atoms_ = atoms_of([](Literal node) { return node != 0; });
  const auto branch = std::ranges::find_if(matcher_.branches(), [&](const QueryBranch& candidate) {
    return (atoms_ & ~candidate.branch.atoms) == 0;
  });
  if (branch == matcher_.branches().end()) {
    reader_.text.refuse("the rule mixes atoms of different branches");
  }
  branch_ = &*branch;
  matcher_.undo();
  helper_atoms_.clear();
  highs_.clear();
  given_answer_.reset();
  for (const std::size_t atom : branch_->atoms) {
    const Literal node = nodes[atom];
    if (node > std::ssize(reader_.declared())) {
      const AtomSet atoms = atoms_of([&](Literal other) { return other == node; });
      if (std::cmp_equal(std::countr_zero(atoms), atom)) match_helper(node, atoms);
    } else if (node != 0 && !matcher_.bind_atom(atom, reader_.declared()[node - 1])) {
      reader_.text.refuse(fmt::format("{} does not fit atom {} here",
                                      reader_.describe({&reader_.declared()[node - 1], 1}),
                                      atom + 1));
    }
  }
  apply_tests();
}

void RuleChecker::match_helper(Literal node, AtomSet atoms) {
  Meaning& helper = helpers_[place_of(node)];
  if (atoms != helper.atoms.value_or(branch_->branch.atoms)) {
    reader_.text.refuse(fmt::format("helper {} stands for other atoms", node));
  }
  helper.is_used = true;
  helper_atoms_.push_back(atoms);
  if (!helper.atoms) {
    given_answer_ = helper.lows;
    return;
  }
  const std::vector<VariableId>& variables = boundary(atoms).variables;
  if (!matcher_.bind(variables, helper.lows)) {
    reader_.text.refuse(fmt::format("helper {} does not join with the rest of the rule", node));
  }
  for (std::size_t i = 0; i < variables.size(); ++i) {
    if (helper.highs[i] != helper.lows[i]) highs_.emplace_back(variables[i], helper.highs[i]);
  }
}

/// A test that lies within a helper of the body was applied to that helper's own rules. Any other
/// reads only boundary variables of the helpers, and a condition only those that do not range.
void RuleChecker::apply_tests() const {
  const auto is_due = [&](std::span<const VariableId> variables) {
    const auto is_within = [&](AtomSet atoms) { return branch_->are_within(variables, atoms); };
    return is_within(atoms_) && std::ranges::none_of(helper_atoms_, is_within);
  };
  for (const Comparison& comparison : branch_->branch.comparisons) {
    if (is_due({{comparison.left, comparison.right}}) && !holds_throughout(comparison)) {
      reader_.text.refuse("a comparison does not hold for all that the rule stands for");
    }
  }
  for (std::size_t i = 0; i < branch_->condition_variables.size(); ++i) {
    if (is_due(branch_->condition_variables[i]) && !matcher_.holds(branch_->branch.conditions[i])) {
      reader_.text.refuse("a condition does not hold for this rule");
    }
  }
}

ElementId RuleChecker::high(VariableId variable) const {
  for (const auto& [ranging, value] : highs_) {
    if (ranging == variable) return value;
  }
  return matcher_.value(variable);
}

bool RuleChecker::holds_throughout(const Comparison& comparison) const {
  if (comparison.op != Operator::not_equal) {
    return matcher_.compares(comparison, high(comparison.left), matcher_.value(comparison.right));
  }
  const Comparison less{.op = Operator::less, .type = comparison.type};
  return matcher_.compares(less, high(comparison.left), matcher_.value(comparison.right)) ||
         matcher_.compares(less, high(comparison.right), matcher_.value(comparison.left));
}

RuleChecker::Meaning RuleChecker::body_meaning() {
  if (is_solution()) {
    auto answer = given_answer_ ? given_answer_ : matcher_.answer(*branch_, reader_.texts);
    if (!answer) reader_.text.refuse("an output raises an error for this rule");
    return {std::nullopt, std::move(*answer)};
  }
  const std::vector<VariableId>& variables = boundary(atoms_).variables;
  Meaning meaning{atoms_, matcher_.values(variables)};
  for (const VariableId variable : variables) meaning.highs.push_back(high(variable));
  return meaning;
}

bool RuleChecker::widen(Meaning& known, const Meaning& more) {
  if (known.atoms != more.atoms) return false;
  if (known.lows == more.lows && known.highs == more.highs) return true;
  if (!known.atoms) return false;
  const std::vector<const Type*>& types = boundary(*known.atoms).range_types;
  for (std::size_t i = 0; i < types.size(); ++i) {
    if (known.lows[i] == more.lows[i] && known.highs[i] == more.highs[i]) continue;
    if (types[i] == nullptr || known.lows[i] == null_element || more.lows[i] == null_element) {
      return false;
    }
    const bool is_lower = std::is_lt(matcher_.order(more.lows[i], known.lows[i], *types[i]));
    const bool is_higher = std::is_gt(matcher_.order(more.highs[i], known.highs[i], *types[i]));
    if ((is_lower || is_higher) && known.is_used) {
      reader_.text.refuse("the rule widens the range of a helper that is already in use");
    }
    if (is_lower) known.lows[i] = more.lows[i];
    if (is_higher) known.highs[i] = more.highs[i];
  }
  return true;
}

void RuleChecker::imply(Literal head) {
  Meaning meaning = body_meaning();
  if (place_of(head) == helpers_.size()) {
    helpers_.push_back(std::move(meaning));
  } else if (!widen(helpers_[place_of(head)], meaning)) {
    reader_.text.refuse(
        fmt::format("helper {} stands for other atoms or values than this rule gives", head));
  }
}

const Values* RuleChecker::answer_of(Literal helper) const {
  const Meaning& meaning = helpers_[place_of(helper)];
  return meaning.atoms ? nullptr : &meaning.lows;
}

}  // namespace certus
