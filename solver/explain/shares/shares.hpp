#pragma once

#include <span>
#include <vector>

#include "certus/findings.hpp"
#include "solver/base/budget.hpp"
#include "solver/conflicts/join.hpp"
#include "solver/explain/shares/weights.hpp"

namespace certus {

struct BlockStake : Stake {
  BlockId block{};
};

/// Estimates alone are for testing them on cases that are small enough to count.
enum class ShareMethods { all, estimates };

struct Shares {
  /// One for each answer, strictly between 0 and 1.
  std::vector<Share> shares;
  /// The blocks that some answer depends on, those with the most first.
  std::vector<BlockStake> stakes;
};

/// Requires distinct candidates that hold in some repairs but not in all. The result does not
/// depend on time or threads.
Shares find_shares(const Candidates& candidates, const RowCounts& counts,
                   std::span<const CandidateId> doubtful, const ShareOptions& options,
                   const Budget& budget, ShareMethods methods = ShareMethods::all);

}  // namespace certus
