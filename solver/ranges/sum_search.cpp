// COUNT and SUM are weighted sums as they stand, with a term for each open row. With DISTINCT
// there is a term for each value that no sure row has, with the witnesses of all its rows.

#include <algorithm>
#include <utility>

#include "solver/ranges/end_search.hpp"

namespace certus {
namespace {

struct ScaledSum {
  WeightedSum sum;
  int scale = 0;
};

/// Brings the amounts, which are those of the terms, to one scale.
template <class AddTerm>
ScaledSum scaled_sum(const Amount& sure, std::span<const Amount> amounts, const AddTerm& add_term) {
  ScaledSum scaled{.scale = sure.scale};
  for (const Amount& amount : amounts) scaled.scale = std::max(scaled.scale, amount.scale);
  scaled.sum.constant = sure.units_at(scaled.scale);
  Weight magnitude = std::max(scaled.sum.constant, -scaled.sum.constant);
  for (std::size_t i = 0; i < amounts.size(); ++i) {
    const Weight weight = amounts[i].units_at(scaled.scale);
    magnitude = checked_sum(magnitude, std::max(weight, -weight));
    if (weight != 0) add_term(scaled.sum, i, weight);
  }
  return scaled;
}

ScaledSum sum_of_rows(const AggregateRows& rows) {
  std::vector<Amount> amounts(rows.open.size());
  for (std::size_t i = 0; i < amounts.size(); ++i) {
    const ElementId value = rows.aggregator.argument(rows.open[i].outputs());
    if (value == null_element) continue;
    amounts[i] = rows.aggregator.amount(value).times(rows.open[i].count());
  }
  return scaled_sum(rows.sure.total, amounts, [&](WeightedSum& sum, std::size_t i, Weight weight) {
    sum.add(weight, rows.open[i].list->terms, rows.open[i].term);
  });
}

ScaledSum sum_of_values(const AggregateRows& rows) {
  const std::vector<ElementId>& sure = rows.sure.values;
  std::vector<std::pair<ElementId, std::size_t>> by_value;
  for (std::size_t i = 0; i < rows.open.size(); ++i) {
    const ElementId value = rows.aggregator.argument(rows.open[i].outputs());
    if (value == null_element || std::binary_search(sure.begin(), sure.end(), value)) continue;
    by_value.emplace_back(value, i);
  }
  std::sort(by_value.begin(), by_value.end());
  std::vector<Amount> amounts;
  std::vector<std::size_t> starts;
  for (std::size_t i = 0; i < by_value.size(); ++i) {
    if (i > 0 && by_value[i].first == by_value[i - 1].first) continue;
    amounts.push_back(rows.aggregator.amount(by_value[i].first));
    starts.push_back(i);
  }
  starts.push_back(by_value.size());
  std::vector<WitnessFacts> witnesses;
  const auto add_value = [&](WeightedSum& sum, std::size_t value, Weight weight) {
    witnesses.clear();
    for (std::size_t i = starts[value]; i < starts[value + 1]; ++i) {
      rows.open[by_value[i].second].append_witnesses(witnesses);
    }
    keep_minimal(witnesses);
    for (const WitnessFacts witness : witnesses) sum.push(witness);
    sum.close(weight);
  };
  return scaled_sum(rows.aggregator.total(rows.sure), amounts, add_value);
}

class SumSearch final : public EndSearch {
 public:
  /// For the high end, `scaled` is the negated sum.
  SumSearch(const ScaledSum& scaled, Side side, const Blocks& blocks,
            const MinimiseOptions& options)
      : minimiser_(scaled.sum, blocks, options),
        sign_(side == Side::low ? 1 : -1),
        scale_(scaled.scale),
        want_proof_(options.want_proof) {}

  [[nodiscard]] bool is_finished() const override { return minimiser_.is_finished(); }
  void advance(std::uint64_t effort) override { minimiser_.advance(effort); }

  Result take_result() override {
    Minimum least = std::move(minimiser_).take_result();
    RangeEnd end{Amount{sign_ * least.bound, scale_}.text()};
    end.attained =
        least.attained == least.bound ? end.bound : Amount{sign_ * least.attained, scale_}.text();
    if (want_proof_) {
      end.evidence = std::make_unique<RangeEvidence>(
          RangeEvidence{std::move(least.kept), std::move(least.proof), scale_});
    }
    return {std::move(end), least.methods, std::move(least.reason)};
  }

 private:
  Minimiser minimiser_;
  int sign_;
  int scale_;
  bool want_proof_;
};

}  // namespace

std::unique_ptr<EndSearch> search_sum(const AggregateRows& rows, Side side,
                                      const MinimiseOptions& options) {
  ScaledSum scaled = rows.aggregator.is_distinct() ? sum_of_values(rows) : sum_of_rows(rows);
  if (side == Side::high) scaled.sum.negate();
  return std::make_unique<SumSearch>(scaled, side, rows.blocks, options);
}

WeightedSum count_of_witnesses(std::vector<WitnessFacts> witnesses) {
  keep_minimal(witnesses);
  WeightedSum sum;
  for (const WitnessFacts witness : witnesses) sum.add(1, witness);
  return sum;
}

}  // namespace certus
