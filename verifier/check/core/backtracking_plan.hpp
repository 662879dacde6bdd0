#pragma once

#include <absl/container/flat_hash_map.h>

#include <array>
#include <span>
#include <vector>

#include "verifier/check/core/matcher.hpp"

namespace certus {

/// One atom of a backtracking search, with its facts indexed for the values that come before it.
struct SearchLevel {
  std::size_t atom = 0;
  /// The atom's variables that have values before it, and its facts by those.
  std::vector<VariableId> known;
  absl::flat_hash_map<Values, absl::InlinedVector<FactId, 2>> facts;
  std::size_t longest_list = 0;
  /// The tests whose last variable it binds.
  std::vector<const Comparison*> comparisons;
  std::vector<const Expression*> conditions;
  /// Those comparisons of one new variable with earlier ones. The facts are sorted by its column.
  std::vector<const Comparison*> bounds;
  VariableId sorted_variable{};
  std::size_t sorted_column = 0;

  /// The earlier variables that this and the later atoms and tests read.
  std::vector<VariableId> context;
  /// The variables that matter after it, to atoms, tests or outputs, and whether one is new here.
  std::vector<VariableId> needed;
  bool binds_needed = false;

  /// At most two runs of facts that hold all which fit the matcher's values.
  [[nodiscard]] std::array<std::span<const FactId>, 2> facts_for(const Matcher& matcher) const;
};

struct BacktrackingPlan {
  /// For a search that starts with values for the output variables if `are_outputs_given`, and
  /// otherwise with none. Requires a matcher without values.
  BacktrackingPlan(Matcher& matcher, const QueryBranch& branch, bool are_outputs_given,
                   Ticker& ticker);

  std::vector<SearchLevel> levels;
  /// So many levels give all output variables their values.
  std::size_t output_depth = 0;
};

}  // namespace certus
