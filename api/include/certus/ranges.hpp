#pragma once

// The least and the greatest value of COUNT, SUM, MIN and MAX over all repairs.

#include <string>
#include <vector>

#include "certus/certus.hpp"

namespace certus {

struct Ranges {
  /// Those of the query, but NAME_low and NAME_high for an aggregate called NAME.
  std::vector<std::string> columns;
  /// One for each group. If the group is undecided, its bounds enclose the range.
  std::vector<Answers::Row> rows;
  /// What the query gives for the same groups on the data as it is, under its own columns.
  std::vector<Answers::Row> as_is;
  /// The groups at which a limit was reached, with the best values that some repair attains. One
  /// that is not in `rows` may or may not be certain.
  std::vector<Answers::Row> undecided;
  /// Why some are undecided.
  std::string reason;
  std::string certificate;
};

/// The ranges of the groups that every repair has, or that some has. The query must have an
/// aggregate, and the algorithm be `automatic`, or `sat` for MaxSAT alone. Both throw
/// `LimitReached` if a limit is reached before the tables are joined.
Ranges certain_ranges(const Problem& problem, const Options& options = {});
Ranges possible_ranges(const Problem& problem, const Options& options = {});

}  // namespace certus
