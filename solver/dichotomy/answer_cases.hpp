#pragma once

// A head variable acts as a constant, but with a self-join it matters which: two may take one
// value, and their atoms then meet in one block. q(a,b) :- R(x,u,a | x,y), R(u,y,b | x,z) is in
// PTIME where a and b differ, and hard where they do not.

#include <string>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/model/query.hpp"

namespace certus {

/// The answers in which the head variables in the keys of self-joins are equal in one pattern.
struct AnswerCase {
  /// Minimal, with constants for those variables. The other head variables remain.
  Query query;
  /// One answer of the case, in which all other values differ.
  std::vector<std::string> answer;
  /// `query` for that answer.
  Query boolean;
};

struct AnswerCases {
  /// The one with the fewest equalities comes first. Those that no repair satisfies are left out.
  std::vector<AnswerCase> cases;
  /// False if there were too many to list.
  bool is_complete = true;
};

/// A Boolean query has at most one. Requires a query that is no union.
AnswerCases answer_cases(const Query& query, const Budget& budget);

}  // namespace certus
