#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "certus/findings.hpp"
#include "solver/explain/choices.hpp"
#include "solver/explain/forcing_blocks.hpp"
#include "solver/explain/shares/weights.hpp"

namespace certus {

/// Why an answer, or a Boolean query, stands as it does.
struct Grounds {
  Standing standing = Standing::unknown;
  /// Why it is unknown.
  std::string reason;
  Share share;
  /// If certain.
  ForcingBlocks forcing;
  /// If doubtful.
  Choices losing;
  Choices keeping;
  /// If impossible: whether the unrepaired data has it, through two facts of one block.
  bool is_in_unrepaired_data = false;
  /// If impossible: see `named_blocks`.
  std::vector<BlockId> named;

  [[nodiscard]] bool is_minimal() const {
    if (standing == Standing::certain) return forcing.is_minimal;
    return standing != Standing::unknown && losing.is_minimal && keeping.is_minimal;
  }
};

/// The values of an answer as a dictionary spells them, with nothing for NULL.
using SpelledAnswer = std::vector<std::optional<std::string>>;

/// From the values as a user writes them. Throws `InputError` if they do not fit the columns.
SpelledAnswer canonical_answer(const Query& query, SpelledAnswer written);

struct GroundsRequest {
  const Query& query;
  const Database& database;
  const RowCounts& counts;
  ShareOptions share_options;
  Budget budget;
};

/// Requires a verdict with evidence. In both functions a limit gives `unknown`.
Grounds grounds_of_verdict(const GroundsRequest& request, const Verdict& verdict);
/// One join serves all the answers, which must be distinct.
std::vector<Grounds> grounds_of_answers(const GroundsRequest& request,
                                        std::span<const SpelledAnswer> answers);

}  // namespace certus
