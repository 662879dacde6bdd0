#include "solver/ranges/group_order.hpp"

#include <algorithm>

#include "solver/query/expressions/values.hpp"

namespace certus {
namespace {

std::strong_ordering compare_spellings(const SpelledValue& left, const SpelledValue& right,
                                       const Type& type, const SortKey& key) {
  if (!left || !right) {
    return key.nulls_first ? int{!right} <=> int{!left} : int{!left} <=> int{!right};
  }
  return key.descending ? compare_canonical(*right, *left, type)
                        : compare_canonical(*left, *right, type);
}

std::strong_ordering compare_groups(const GroupRanges& a, const GroupRanges& b,
                                    const Question& question) {
  if (a.ranges.size() != b.ranges.size()) return b.ranges.size() <=> a.ranges.size();
  for (const SortKey& key : question.order) {
    const ResultColumn& column = question.columns[key.column];
    const auto compare = [&](const SpelledValue& left, const SpelledValue& right) {
      return compare_spellings(left, right, column.type, key);
    };
    auto order = std::strong_ordering::equal;
    if (!column.is_aggregate) {
      order = compare(a.key[column.index], b.key[column.index]);
    } else if (!a.ranges.empty()) {
      const AggregateRange& left = a.ranges[column.index];
      const AggregateRange& right = b.ranges[column.index];
      order = compare(left.low.bound, right.low.bound);
      if (std::is_eq(order)) order = compare(left.high.bound, right.high.bound);
    }
    if (std::is_neq(order)) return order;
  }
  for (std::size_t i = 0; i < a.key.size(); ++i) {
    const auto order = compare_spellings(a.key[i], b.key[i], question.output_types[i], {});
    if (std::is_neq(order)) return order;
  }
  return std::strong_ordering::equal;
}

}  // namespace

void sort_groups(std::vector<GroupRanges>& groups, const Question& question) {
  std::sort(groups.begin(), groups.end(), [&](const GroupRanges& a, const GroupRanges& b) {
    return std::is_lt(compare_groups(a, b, question));
  });
}

std::strong_ordering compare_results(const SpelledValue& left, const SpelledValue& right,
                                     const Aggregate& aggregate) {
  return compare_spellings(left, right, aggregate.type,
                           {.nulls_first = aggregate.function == AggregateFunction::max});
}

bool lies_outside(const AggregateRange& range, const Aggregate& aggregate) {
  return std::is_lt(compare_results(range.as_is, range.low.bound, aggregate)) ||
         std::is_gt(compare_results(range.as_is, range.high.bound, aggregate));
}

std::vector<const GroupRanges*> shown_groups(const RangeSet& found, const Question& question) {
  std::vector<const GroupRanges*> shown;
  std::size_t passed = 0;
  for (const GroupRanges& group : found.groups) {
    if (!group.is_listed() || passed++ < question.offset) continue;
    if (question.limit && shown.size() == *question.limit) break;
    shown.push_back(&group);
  }
  return shown;
}

}  // namespace certus
