#pragma once

#include <cstddef>
#include <vector>

#include "solver/model/question.hpp"
#include "solver/ranges/rows/amount.hpp"
#include "solver/ranges/rows/output_texts.hpp"

namespace certus {

/// An aggregate of some rows, so far. Its function uses just one of the members.
struct RowTally {
  Amount total;
  ElementId extreme = null_element;
  /// They may repeat until `Aggregator::settle`.
  std::vector<ElementId> values;
};

/// What one aggregate of a question does with its argument.
class Aggregator {
 public:
  /// `texts` must outlive this.
  Aggregator(const Question& question, const Aggregate& aggregate, const OutputTexts& texts);

  [[nodiscard]] AggregateFunction function() const { return function_; }
  [[nodiscard]] bool is_extreme() const {
    return function_ == AggregateFunction::min || function_ == AggregateFunction::max;
  }
  [[nodiscard]] bool is_distinct() const {
    return function_ == AggregateFunction::count_distinct ||
           function_ == AggregateFunction::sum_distinct;
  }
  /// Its argument among a row's outputs, which for COUNT(*) is never NULL.
  [[nodiscard]] ElementId argument(std::span<const ElementId> outputs) const {
    return function_ == AggregateFunction::count_rows ? ElementId{1} : outputs[output_];
  }
  [[nodiscard]] std::string_view text(ElementId value) const { return texts_.text(output_, value); }
  /// What one row adds to a count or a sum. Requires a value that is not NULL.
  [[nodiscard]] Amount amount(ElementId value) const;
  /// Whether MIN or MAX takes `a` rather than `b`. NULL is the last choice of both.
  [[nodiscard]] bool prefers(ElementId a, ElementId b) const;

  /// Adds `count` rows with this value, which is not NULL.
  void add(RowTally& tally, ElementId value, Weight count) const;
  void merge(RowTally& tally, const RowTally& other) const;
  /// Sorts the values, and leaves each once.
  static void settle(RowTally& tally);
  /// Of a count or a sum. Requires a settled tally, as does `result`.
  [[nodiscard]] Amount total(const RowTally& tally) const;
  /// The canonical spelling, or none for NULL.
  [[nodiscard]] std::optional<std::string> result(const RowTally& tally) const;

 private:
  [[nodiscard]] bool adds_values() const {
    return function_ == AggregateFunction::sum || function_ == AggregateFunction::sum_distinct;
  }

  AggregateFunction function_;
  std::size_t output_;
  Type type_;
  const OutputTexts& texts_;
};

}  // namespace certus
