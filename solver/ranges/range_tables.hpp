#pragma once

#include <memory>
#include <vector>

#include "solver/model/tuples.hpp"
#include "solver/ranges/ranges.hpp"

namespace certus {

/// Ranges as tables of answers, in canonical spellings.
struct RangeTables {
  /// The question's, with NAME_low and NAME_high for each aggregate.
  std::vector<ResultColumn> columns;
  /// The bounds of the groups that are shown.
  Tuples answers;
  /// For the same groups, under the question's own columns.
  Tuples as_is;
  /// The best values that some repair attains, for every group that is not decided.
  Tuples undecided;
  std::unique_ptr<Dictionary> dictionary = std::make_unique<Dictionary>();
};

RangeTables tabulate(const RangeSet& found, const Question& question);

/// As PostgreSQL prints it, but "NULL" for NULL.
std::string printed_or_null(const SpelledValue& value, const Type& type);

}  // namespace certus
