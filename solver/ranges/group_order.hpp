#pragma once

#include <compare>
#include <vector>

#include "solver/ranges/ranges.hpp"

namespace certus {

/// By ORDER BY, in which a range goes by its low end and then its high end; then by their keys.
/// Groups without ranges come last.
void sort_groups(std::vector<GroupRanges>& groups, const Question& question);

/// Orders values of an aggregate: NULL is above all for MIN, and below all for MAX.
std::strong_ordering compare_results(const SpelledValue& left, const SpelledValue& right,
                                     const Aggregate& aggregate);

/// Whether the value on the data as it is lies beyond a bound, so that no repair gives it.
bool lies_outside(const AggregateRange& range, const Aggregate& aggregate);

/// The groups that are listed, after OFFSET and LIMIT.
std::vector<const GroupRanges*> shown_groups(const RangeSet& found, const Question& question);

}  // namespace certus
