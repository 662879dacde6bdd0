#pragma once

#include <memory>
#include <vector>

#include "solver/explain/shares/shares.hpp"
#include "solver/model/tuples.hpp"
#include "solver/plan/solve.hpp"

namespace certus {

struct Grade {
  /// Never `impossible`.
  Standing standing = Standing::unknown;
  /// Exactly 1 if certain; of no meaning if unknown.
  Share share;
};

/// Every possible answer, sorted as in `AnswerSet`. A Boolean query has the empty one, or none.
struct Grading {
  Tuples answers;
  /// As `Candidates::computed`.
  std::shared_ptr<const Dictionary> computed;
  /// One for each answer.
  std::vector<Grade> grades;
  /// What to fix first.
  std::vector<BlockStake> stakes;
  /// How many answers the query has on the unrepaired data.
  std::size_t candidate_count = 0;

  [[nodiscard]] std::size_t count(Standing standing) const;
  [[nodiscard]] const Dictionary& spelling(const Database& database) const {
    return computed ? *computed : database.dictionary();
  }
};

/// The numbers of the answers that ORDER BY, OFFSET and LIMIT list.
std::vector<std::uint32_t> listed_order(const Grading& grading, const Query& query,
                                        const Database& database);

/// The solver alone says what is certain. Throws `LimitReached` unless only some answers stay
/// unknown.
Grading grade_answers(const Query& query, const Database& database, const RowCounts& counts,
                      const SolveOptions& options = {}, const ShareOptions& share_options = {});

}  // namespace certus
