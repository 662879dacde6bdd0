#include "solver/query/expressions/conditions.hpp"

#include <algorithm>

namespace certus {
namespace {

bool is_same_condition(const Expression& left, const Expression& right) {
  return left == right ||
         (left.op == Operator::equal && right.op == Operator::equal &&
          left.operands[0] == right.operands[1] && left.operands[1] == right.operands[0]);
}

bool lists_condition(std::span<const Expression> conditions, const Expression& wanted) {
  return std::ranges::any_of(conditions,
                             [&](const Expression& one) { return is_same_condition(one, wanted); });
}

}  // namespace

std::span<const Expression> conjuncts_of(const Expression& condition) {
  if (condition.op == Operator::logical_and) return condition.operands;
  return {&condition, 1};
}

Expression connected(Operator op, std::vector<Expression> conditions) {
  if (conditions.empty())
    return {.type = {TypeKind::boolean}, .value = op == Operator::logical_and};
  if (conditions.size() == 1) return std::move(conditions.front());
  Expression all{.op = op, .type = {TypeKind::boolean}};
  for (Expression& condition : conditions) {
    for (Expression& part :
         condition.op == op ? std::span(condition.operands) : std::span(&condition, 1)) {
      all.operands.push_back(std::move(part));
    }
  }
  return all;
}

Expression with_common_factors_outside(Expression disjunction) {
  // The search is quadratic, and a join stands among few conjuncts.
  constexpr std::size_t most_candidates = 64;
  const auto first = conjuncts_of(disjunction.operands.front());
  std::vector<Expression> factors;
  for (const Expression& candidate : first.first(std::min(first.size(), most_candidates))) {
    const auto has_it = [&](const Expression& disjunct) {
      return lists_condition(conjuncts_of(disjunct), candidate);
    };
    if (std::ranges::all_of(disjunction.operands, has_it)) factors.push_back(candidate);
  }
  if (factors.empty()) return disjunction;
  std::vector<Expression> remainders;
  for (const Expression& disjunct : disjunction.operands) {
    std::vector<Expression> rest;
    for (const Expression& part : conjuncts_of(disjunct)) {
      if (!lists_condition(factors, part)) rest.push_back(part);
    }
    if (rest.empty()) return connected(Operator::logical_and, std::move(factors));
    remainders.push_back(connected(Operator::logical_and, std::move(rest)));
  }
  factors.push_back(connected(Operator::logical_or, std::move(remainders)));
  return connected(Operator::logical_and, std::move(factors));
}

}  // namespace certus
