#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "solver/conflicts/join.hpp"
#include "solver/plan/solve.hpp"
#include "solver/proof/answers_evidence.hpp"

namespace certus {

struct AnswerSet {
  /// Both are sorted: for plain atoms by their text, with NULL first, and otherwise by the values
  /// of their types, with NULL last.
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
  /// As `Candidates::computed`.
  std::shared_ptr<const Dictionary> computed;

  /// The dictionary of the answers' values.
  [[nodiscard]] const Dictionary& spelling(const Database& database) const {
    return computed ? *computed : database.dictionary();
  }
};

/// The answers that hold in every repair, for a query with head variables. Throws `LimitReached`
/// only if the candidates themselves cannot be found.
AnswerSet certain_answers(const Query& query, const Database& database,
                          const SolveOptions& options = {});

/// The answers that hold in some repair; for a Boolean query, the empty tuple or none.
AnswerSet possible_answers(const Query& query, const Database& database, const Budget& budget = {});

/// The numbers of the tuples, in the order of an `AnswerSet`.
std::vector<std::uint32_t> answer_order(const Tuples& tuples, const Query& query,
                                        const Dictionary& dictionary);

/// The engine of `certain_answers`, for a caller that has the candidates and wants no evidence.
IdVector<CandidateId, Answer> decide_candidates(const Query& query, const Database& database,
                                                const Candidates& candidates,
                                                const SolveOptions& options);

}  // namespace certus
