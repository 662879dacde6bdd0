#include "solver/query/lowering/branches.hpp"

#include <algorithm>
#include <bit>
#include <map>

#include "solver/query/expressions/conditions.hpp"
#include "solver/query/expressions/evaluate.hpp"

namespace certus {
namespace {

/// Each branch repeats the join, so beyond a few it is cheaper to test the joined rows.
constexpr std::size_t most_added_branches = 7;

bool spans_aliases(const Expression& expression) {
  return std::popcount(aliases_of(expression)) > 1;
}

bool is_or_across_aliases(const Expression& conjunct) {
  return conjunct.op == Operator::logical_or && spans_aliases(conjunct);
}

/// The operands of an OR, of which those on one alias stay together. Empty if the join would have
/// to evaluate one that can fail: alone, it would raise an error that its neighbours should hide.
std::vector<Expression> alternatives_of(const Expression& disjunction) {
  std::map<std::uint64_t, std::vector<Expression>> by_alias;
  std::vector<Expression> alternatives;
  for (const Expression& disjunct : disjunction.operands) {
    for (const Expression& part : conjuncts_of(disjunct)) {
      if (spans_aliases(part) && !compares_two_aliases(part) && can_fail(part)) return {};
    }
    (spans_aliases(disjunct) ? alternatives : by_alias[aliases_of(disjunct)]).push_back(disjunct);
  }
  for (auto& [aliases, disjuncts] : by_alias) {
    alternatives.push_back(connected(Operator::logical_or, std::move(disjuncts)));
  }
  return alternatives;
}

/// Splits `branches[index]` at its first OR that has at most `room + 1` alternatives.
bool split_once(std::vector<Select>& branches, std::size_t index, std::size_t room) {
  for (std::size_t place = 0; room > 0 && place < branches[index].conjuncts.size(); ++place) {
    if (!is_or_across_aliases(branches[index].conjuncts[place])) continue;
    const std::vector<Expression> alternatives = alternatives_of(branches[index].conjuncts[place]);
    if (alternatives.empty() || alternatives.size() > room + 1) continue;
    branches[index].conjuncts.erase(branches[index].conjuncts.begin() + place);
    branches.insert(branches.begin() + index, alternatives.size() - 1, Select(branches[index]));
    for (const Expression& alternative : alternatives) {
      for (const Expression& part : conjuncts_of(alternative))
        branches[index].conjuncts.push_back(part);
      ++index;
    }
    return true;
  }
  return false;
}

/// (a.x = 1 AND b.y = 2) OR (a.x = 3 AND b.y = 4) implies a.x = 1 OR a.x = 3, which prunes early.
void add_implied_filters(Select& select) {
  std::vector<Expression> implied;
  for (const Expression& conjunct : select.conjuncts) {
    if (!is_or_across_aliases(conjunct)) continue;
    for (const AliasId alias : select.aliases.ids()) {
      std::vector<Expression> options;
      for (const Expression& disjunct : conjunct.operands) {
        std::vector<Expression> parts;
        for (const Expression& part : conjuncts_of(disjunct)) {
          if (aliases_of(part) == std::uint64_t{1} << raw(alias) && !can_fail(part))
            parts.push_back(part);
        }
        if (parts.empty()) break;
        options.push_back(connected(Operator::logical_and, std::move(parts)));
      }
      if (options.size() == conjunct.operands.size()) {
        implied.push_back(connected(Operator::logical_or, std::move(options)));
      }
    }
  }
  for (Expression& filter : implied) select.conjuncts.push_back(std::move(filter));
}

}  // namespace

bool compares_two_aliases(const Expression& conjunct) {
  if (conjunct.op < Operator::equal || conjunct.op > Operator::not_distinct) return false;
  const std::uint64_t left = aliases_of(conjunct.operands[0]);
  const std::uint64_t right = aliases_of(conjunct.operands[1]);
  return left != right && std::has_single_bit(left) && std::has_single_bit(right);
}

std::vector<Select> branches_of(const Question& question) {
  std::vector<Select> branches = question.selects;
  const auto room_at = [&](std::size_t index) {
    std::size_t atoms = 0;
    for (const Select& branch : branches) atoms += branch.aliases.size();
    return std::min(question.selects.size() + most_added_branches - branches.size(),
                    (max_atoms - atoms) / branches[index].aliases.size());
  };
  // Under aggregates a row that meets two alternatives would count twice.
  for (std::size_t index = 0; !question.has_aggregates() && index < branches.size();) {
    if (!split_once(branches, index, room_at(index))) ++index;
  }
  for (Select& branch : branches) add_implied_filters(branch);
  return branches;
}

}  // namespace certus
