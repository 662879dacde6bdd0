#pragma once

#include <optional>
#include <string>

#include "solver/conflicts/join.hpp"
#include "solver/plan/solve.hpp"
#include "solver/proof/answers_evidence.hpp"

namespace certus {

struct Decisions {
  IdVector<CandidateId, Answer> answers;
  /// These are as in `AnswerSet`.
  std::string decided_by;
  std::string reason;
  bool limit_reached = false;
  std::optional<AnswersEvidence> evidence;
};

/// Whether each candidate is certain. Evidence requires the full lineage of `find_candidates`.
Decisions decide_each(const Query& query, const Database& database, const Candidates& candidates,
                      const SolveOptions& options);

}  // namespace certus
