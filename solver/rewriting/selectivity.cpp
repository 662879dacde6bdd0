#include "solver/rewriting/selectivity.hpp"

#include <algorithm>

namespace certus {
namespace {

double passing_share(const Expression& condition) {
  constexpr double one_value = 0.1;
  switch (condition.op) {
    case Operator::equal:
    case Operator::not_distinct:
    case Operator::is_null:
    case Operator::like:
    case Operator::ilike: return one_value;
    case Operator::less:
    case Operator::less_equal:
    case Operator::greater:
    case Operator::greater_equal: return 1.0 / 3;
    case Operator::in_list:
      return std::min(0.5, one_value * static_cast<double>(condition.operands.size() - 1));
    case Operator::not_equal:
    case Operator::distinct:
    case Operator::is_not_null:
    case Operator::logical_not: return 1 - one_value;
    default: return 0.5;
  }
}

}  // namespace

double guessed_share(const RowPattern& pattern) {
  double share = 1;
  for (const Expression& condition : pattern.conditions) share *= passing_share(condition);
  return share;
}

double guessed_share(const EliminationStep& step, const Conjunction& conjunction) {
  double share = guessed_share(conjunction.patterns[step.atom]);
  for (const EliminationStep& child : step.children) share *= guessed_share(child, conjunction);
  return share;
}

}  // namespace certus
