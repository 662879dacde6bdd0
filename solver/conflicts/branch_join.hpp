#pragma once

#include "solver/conflicts/join.hpp"
#include "solver/conflicts/part.hpp"

namespace certus {

struct BranchMatches {
  /// The variables of the outputs.
  Variables columns;
  Matches matches;
  /// Whether a condition raised an error on some rows, which the query may not reach.
  bool met_error = false;
};

/// Joins the atoms of one branch, and adds the rules below the matches to `candidates`. Without a
/// `goal` nothing is settled.
BranchMatches join_branch(const Query& query, const Branch& branch, const Database& database,
                          std::optional<Goal> goal, Candidates& candidates, const Budget& budget);

}  // namespace certus
