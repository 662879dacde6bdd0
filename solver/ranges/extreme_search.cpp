// Take MIN; MAX is its mirror. Only open rows below the least sure value matter, and their distinct
// values are the levels. The low end is the first level, as any witness extends to a repair. The
// high end is the last level for which some repair avoids all rows of the levels before it. That is
// monotone, so it is found by bisection, after trying whether all can be avoided, as they often
// can.

#include <algorithm>
#include <optional>

#include "solver/base/assert.hpp"
#include "solver/ranges/end_search.hpp"

namespace certus {
namespace {

class ExtremeSearch final : public EndSearch {
 public:
  ExtremeSearch(const AggregateRows& rows, bool must_avoid, const MinimiseOptions& options)
      : aggregator_(rows.aggregator), blocks_(rows.blocks), options_(options) {
    sort_into_levels(rows);
    if (must_avoid) {
      bound_ = levels_.size() - 1;
      attained_ = level_of_repair();
      if (!is_finished()) start_probe(bound_);
    } else if (!witnesses_.empty()) {
      evidence_.kept.assign(witnesses_.front().begin(), witnesses_.front().end());
    }
  }

  [[nodiscard]] bool is_finished() const override {
    return attained_ == bound_ || !result_.reason.empty();
  }

  void advance(std::uint64_t effort) override {
    while (!is_finished()) {
      if (!probe_->is_finished()) probe_->advance(effort);
      if (!probe_->is_finished()) return;
      finish_probe();
      if (is_finished()) return;
      if (options_.budget.expired()) {
        result_.reason = Budget::expiry_reason();
      } else {
        start_probe((attained_ + bound_ + 1) / 2);
      }
    }
  }

  Result take_result() override {
    result_.end = {spelling(bound_), spelling(attained_)};
    if (options_.want_proof) {
      result_.end.evidence = std::make_unique<RangeEvidence>(std::move(evidence_));
    }
    return std::move(result_);
  }

 private:
  struct Level {
    ElementId value;
    /// How many witnesses the levels before it have.
    std::size_t start;
  };

  void sort_into_levels(const AggregateRows& rows) {
    const auto value_of = [&](const OpenRow& row) { return aggregator_.argument(row.outputs()); };
    std::vector<OpenRow> better;
    for (const OpenRow& row : rows.open) {
      if (aggregator_.prefers(value_of(row), rows.sure.extreme)) better.push_back(row);
    }
    std::stable_sort(better.begin(), better.end(), [&](const OpenRow& a, const OpenRow& b) {
      return aggregator_.prefers(value_of(a), value_of(b));
    });
    for (const OpenRow& row : better) {
      if (levels_.empty() || levels_.back().value != value_of(row)) {
        levels_.push_back({value_of(row), witnesses_.size()});
      }
      row.append_witnesses(witnesses_);
    }
    levels_.push_back({rows.sure.extreme, witnesses_.size()});
  }

  [[nodiscard]] std::size_t level_of_repair() const {
    const std::vector<FactId>& kept = evidence_.kept;
    const auto is_kept = [&](FactId fact) {
      const IdRange<FactId> block = blocks_.facts(blocks_.block_of(fact));
      const auto choice = std::lower_bound(kept.begin(), kept.end(), block.front());
      return fact == (choice != kept.end() && block.contains(*choice) ? *choice : block.front());
    };
    for (std::size_t level = 0; level + 1 < levels_.size(); ++level) {
      for (std::size_t i = levels_[level].start; i < levels_[level + 1].start; ++i) {
        if (std::all_of(witnesses_[i].begin(), witnesses_[i].end(), is_kept)) return level;
      }
    }
    return levels_.size() - 1;
  }

  void start_probe(std::size_t level) {
    CERTUS_ASSERT(attained_ < level && level <= bound_);
    probed_ = level;
    const auto before = std::span(witnesses_).first(levels_[level].start);
    probe_.emplace(count_of_witnesses({before.begin(), before.end()}), blocks_, options_, true);
  }

  void finish_probe() {
    Minimum least = std::move(*probe_).take_result();
    result_.methods += least.methods;
    if (least.attained == 0) {
      evidence_.kept = std::move(least.kept);
      attained_ = level_of_repair();
      CERTUS_ASSERT(probed_ <= attained_ && attained_ <= bound_);
    } else if (least.bound > 0) {
      evidence_.proof = std::move(least.proof);
      bound_ = probed_ - 1;
    } else {
      CERTUS_ASSERT(!least.reason.empty());
      result_.reason = std::move(least.reason);
    }
  }

  [[nodiscard]] SpelledValue spelling(std::size_t level) const {
    if (levels_[level].value == null_element) return std::nullopt;
    return std::string(aggregator_.text(levels_[level].value));
  }

  const Aggregator& aggregator_;
  const Blocks& blocks_;
  const MinimiseOptions& options_;
  /// The last has the sure value, or NULL.
  std::vector<Level> levels_;
  std::vector<WitnessFacts> witnesses_;
  /// The level of the evidence's repair, and the one that its proof shows no repair to pass.
  std::size_t attained_ = 0;
  std::size_t bound_ = 0;
  RangeEvidence evidence_;
  std::size_t probed_ = 0;
  std::optional<Minimiser> probe_;
  Result result_;
};

}  // namespace

std::unique_ptr<EndSearch> search_extreme(const AggregateRows& rows, Side side,
                                          const MinimiseOptions& options) {
  const bool is_min = rows.aggregator.function() == AggregateFunction::min;
  return std::make_unique<ExtremeSearch>(rows, is_min == (side == Side::high), options);
}

}  // namespace certus
