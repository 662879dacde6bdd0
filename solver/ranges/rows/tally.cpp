#include "solver/ranges/rows/tally.hpp"

#include <algorithm>

#include "solver/query/expressions/values.hpp"

namespace certus {

Aggregator::Aggregator(const Question& question, const Aggregate& aggregate,
                       const OutputTexts& texts)
    : function_(aggregate.function),
      output_(aggregate.output.value_or(0)),
      type_(aggregate.output ? question.output_types[output_] : aggregate.type),
      texts_(texts) {
  if (adds_values() && !type_.is_number()) {
    throw InputError("SUM of values of the type " + type_name(type_) + " is not supported");
  }
}

Amount Aggregator::amount(ElementId value) const {
  return adds_values() ? Amount::parse(text(value)) : Amount{1, 0};
}

bool Aggregator::prefers(ElementId a, ElementId b) const {
  if (a == b || a == null_element) return false;
  if (b == null_element) return true;
  const auto order = compare_canonical(text(a), text(b), type_);
  return function_ == AggregateFunction::min ? std::is_lt(order) : std::is_gt(order);
}

void Aggregator::add(RowTally& tally, ElementId value, Weight count) const {
  switch (function_) {
    case AggregateFunction::count_rows:
    case AggregateFunction::count:
    case AggregateFunction::sum: tally.total += amount(value).times(count); break;
    case AggregateFunction::min:
    case AggregateFunction::max:
      if (prefers(value, tally.extreme)) tally.extreme = value;
      break;
    case AggregateFunction::count_distinct:
    case AggregateFunction::sum_distinct:
      if (!tally.values.empty() && tally.values.back() == value) break;
      // Repeats must not fill the memory. Leaving room keeps the sorting rare.
      if (tally.values.size() == tally.values.capacity()) {
        settle(tally);
        tally.values.reserve(4 * tally.values.size());
      }
      tally.values.push_back(value);
      break;
  }
}

void Aggregator::merge(RowTally& tally, const RowTally& other) const {
  tally.total += other.total;
  if (prefers(other.extreme, tally.extreme)) tally.extreme = other.extreme;
  tally.values.insert(tally.values.end(), other.values.begin(), other.values.end());
}

void Aggregator::settle(RowTally& tally) {
  std::sort(tally.values.begin(), tally.values.end());
  tally.values.erase(std::unique(tally.values.begin(), tally.values.end()), tally.values.end());
}

Amount Aggregator::total(const RowTally& tally) const {
  Amount all = tally.total;
  for (const ElementId value : tally.values) all += amount(value);
  return all;
}

std::optional<std::string> Aggregator::result(const RowTally& tally) const {
  if (!is_extreme()) return total(tally).text();
  if (tally.extreme == null_element) return std::nullopt;
  return std::string(text(tally.extreme));
}

}  // namespace certus
