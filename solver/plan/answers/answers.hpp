#pragma once

#include <optional>
#include <string>

#include "solver/plan/solve.hpp"
#include "solver/proof/answers_evidence.hpp"

namespace certus {

struct AnswerSet {
  /// Both are sorted by their text, with NULL first.
  Tuples answers;
  /// The candidates at which a limit was reached, or which Cert_k could not tell.
  Tuples undecided;
  /// How many answers the query has on the unrepaired data.
  std::size_t candidate_count = 0;
  std::string decided_by;
  /// Why some are undecided.
  std::string reason;
  bool limit_reached = false;
  std::optional<AnswersEvidence> evidence;
};

/// The answers that hold in every repair, for a query with head variables. Throws `LimitReached`
/// only if the candidates themselves cannot be found.
AnswerSet certain_answers(const Query& query, const Database& database,
                          const SolveOptions& options = {});

/// The answers that hold in some repair; for a Boolean query, the empty tuple or none.
AnswerSet possible_answers(const Query& query, const Database& database, const Budget& budget = {});

}  // namespace certus
