#pragma once

#include <optional>
#include <vector>

#include "solver/explain/shares/weights.hpp"

namespace certus {

struct TruthTable {
  double share = 0;
  /// The blocks in which another choice alone can change the outcome, in increasing order.
  std::vector<BlockId> deciding_blocks;
};

/// Evaluates the rules in every repair. None if there are more than `most_repairs`.
std::optional<TruthTable> tabulate(const Conflicts& conflicts, const Chances& chances,
                                   std::size_t most_repairs);

}  // namespace certus
