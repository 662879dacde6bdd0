#pragma once

#include <vector>

#include "solver/query/lowering/projection.hpp"

namespace certus {

struct LoweredQuery {
  /// Relation i is table i of `query.question`, under its name. The head has a place for each
  /// output. With aggregates, branch i is select i, and the atoms are the selects' aliases in
  /// order.
  Query query;
  IdVector<RelationId, Projection> projections;
};

/// Conditions and outputs on one table become computed columns, and equalities shared variables.
/// `Query::as_union` is set only if something is left over, or if there are aggregates.
LoweredQuery lower(Question question);

/// For when a projection raised an error on some row. The error counts just if one of these
/// questions has a possible answer, whose one column is then the message for the user. Their own
/// projections' errors do not count. Each has those of the question's tables that it uses.
std::vector<Question> error_questions(const Question& question);

}  // namespace certus
