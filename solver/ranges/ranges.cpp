// Groups are independent, and so are the ends of their ranges. The first round gives each what it
// needs short of a long search, which settles nearly all. Those that are left then take turns, with
// twice the effort each round, so that at a deadline no group has had all the time.

#include "solver/ranges/ranges.hpp"

#include <algorithm>
#include <atomic>

#include "solver/base/assert.hpp"
#include "solver/base/parallel.hpp"
#include "solver/base/stage.hpp"
#include "solver/ranges/end_search.hpp"
#include "solver/ranges/group_order.hpp"

namespace certus {
namespace {

constexpr std::uint64_t first_effort = 2000;
constexpr std::uint64_t last_effort = std::uint64_t{1} << 30;
constexpr std::size_t rows_worth_threads = 1000;

class GroupSearch {
 public:
  GroupSearch(const GroupedRows& rows, GroupId group, const Blocks& blocks,
              const RangeOptions& options)
      : rows_(rows), group_(group), blocks_(blocks), options_(options) {
    if (options.possible || rows.groups.keys.width == 0) return;
    if (rows.groups.has_sure_row[group]) {
      result_.presence = Presence::certain;
      return;
    }
    std::vector<WitnessFacts> witnesses;
    for (const OpenRow& row : rows.open_rows[group]) row.append_witnesses(witnesses);
    result_.presence = Presence::undecided;
    avoider_.emplace(count_of_witnesses(std::move(witnesses)), blocks, options, true);
  }

  /// Returns whether the group is finished.
  bool advance(std::uint64_t effort) {
    if (avoider_) advance_presence(effort);
    if (result_.presence == Presence::not_certain) return true;
    ends_.resize(2 * rows_.aggregators.size());
    const bool is_large = effort > first_effort || open_rows().size() > rows_worth_threads;
    parallel_for_if(is_large, ends_.size(), [&](std::size_t i) {
      if (!ends_[i]) ends_[i] = start_end(i / 2, i % 2 == 0 ? Side::low : Side::high);
      if (!ends_[i]->is_finished()) ends_[i]->advance(effort);
    });
    const auto is_finished = [](const auto& end) { return end->is_finished(); };
    return !avoider_ && std::all_of(ends_.begin(), ends_.end(), is_finished);
  }

  struct Result {
    GroupRanges group;
    MethodCounts methods;
    std::string reason;
  };

  Result take_result() && {
    const auto key = rows_.groups.keys[raw(group_)];
    result_.key.resize(key.size());
    for (std::size_t i = 0; i < key.size(); ++i) {
      if (key[i] != null_element) result_.key[i] = rows_.texts->text(i, key[i]);
    }
    if (result_.presence == Presence::not_certain) ends_.clear();
    for (std::size_t i = 0; i < ends_.size(); i += 2) {
      result_.ranges.push_back({take_end(i), take_end(i + 1), value_as_is(i / 2)});
    }
    return {std::move(result_), methods_, std::move(reason_)};
  }

 private:
  [[nodiscard]] std::span<const OpenRow> open_rows() const { return rows_.open_rows[group_]; }

  void advance_presence(std::uint64_t effort) {
    if (!avoider_->is_finished()) avoider_->advance(effort);
    if (!avoider_->is_finished()) return;
    Minimum least = std::move(*avoider_).take_result();
    avoider_.reset();
    if (least.bound > 0) result_.presence = Presence::certain;
    if (least.attained == 0) result_.presence = Presence::not_certain;
    methods_ += least.methods;
    reason_ = std::move(least.reason);
    if (!options_.want_proof) return;
    result_.evidence = std::make_unique<RangeEvidence>(
        RangeEvidence{std::move(least.kept), std::move(least.proof)});
  }

  [[nodiscard]] std::unique_ptr<EndSearch> start_end(std::size_t aggregate, Side side) const {
    const AggregateRows rows{rows_.aggregators[aggregate], rows_.tallies(group_, aggregate).sure,
                             open_rows(), blocks_};
    return (rows.aggregator.is_extreme() ? search_extreme : search_sum)(rows, side, options_);
  }

  RangeEnd take_end(std::size_t i) {
    EndSearch::Result found = ends_[i]->take_result();
    CERTUS_ASSERT(found.end.is_exact() || !found.reason.empty());
    methods_ += found.methods;
    if (reason_.empty() && !found.end.is_exact()) reason_ = std::move(found.reason);
    return std::move(found.end);
  }

  [[nodiscard]] SpelledValue value_as_is(std::size_t aggregate) const {
    const GroupTallies& tallies = rows_.tallies(group_, aggregate);
    RowTally all = tallies.sure;
    rows_.aggregators[aggregate].merge(all, tallies.surplus);
    Aggregator::settle(all);
    return rows_.aggregators[aggregate].result(all);
  }

  const GroupedRows& rows_;
  GroupId group_;
  const Blocks& blocks_;
  const RangeOptions& options_;
  /// Looks for a repair without the group.
  std::optional<Minimiser> avoider_;
  /// The low and the high end of each aggregate.
  std::vector<std::unique_ptr<EndSearch>> ends_;
  GroupRanges result_;
  MethodCounts methods_;
  std::string reason_;
};

/// Leaves out the groups that only two rows of one block make.
std::vector<GroupId> possible_groups(const GroupedRows& rows) {
  std::vector<GroupId> groups;
  for (const GroupId group : rows.open_rows.ids()) {
    const bool has_row = rows.groups.has_sure_row[group] || !rows.open_rows[group].empty();
    if (has_row || rows.groups.keys.width == 0) groups.push_back(group);
  }
  return groups;
}

}  // namespace

bool GroupRanges::is_decided() const {
  const auto is_exact = [](const AggregateRange& range) {
    return range.low.is_exact() && range.high.is_exact();
  };
  return presence != Presence::undecided && std::all_of(ranges.begin(), ranges.end(), is_exact);
}

RangeSet find_ranges(const Question& question, const Blocks& blocks, const GroupedRows& rows,
                     const RangeOptions& options) {
  Stage stage("ranges");
  const std::vector<GroupId> groups = possible_groups(rows);
  std::vector<std::unique_ptr<GroupSearch>> searches(groups.size());
  std::vector<GroupSearch::Result> results(groups.size());
  std::vector<std::size_t> open(groups.size());
  for (std::size_t i = 0; i < open.size(); ++i) open[i] = i;
  std::atomic<std::size_t> done = 0;
  for (std::uint64_t effort = first_effort; !open.empty();
       effort = std::min(2 * effort, last_effort)) {
    parallel_for(open.size(), [&](std::size_t turn) {
      const std::size_t i = open[turn];
      auto& search = searches[i];
      if (!search) search = std::make_unique<GroupSearch>(rows, groups[i], blocks, options);
      if (!search->advance(effort)) return;
      results[i] = std::move(*search).take_result();
      search.reset();
      if (++done % 256 == 1) options.budget.report("finding ranges", done, groups.size());
    });
    std::erase_if(open, [&](std::size_t i) { return searches[i] == nullptr; });
  }

  RangeSet found;
  found.groups.reserve(results.size());
  for (GroupSearch::Result& result : results) {
    found.methods += result.methods;
    if (found.reason.empty() && !result.group.is_decided()) found.reason = result.reason;
    found.groups.push_back(std::move(result.group));
  }
  sort_groups(found.groups, question);
  stage.note("{} groups; {} components eliminated, {} left to MaxSAT", groups.size(),
             found.methods.eliminated, found.methods.searched);
  return found;
}

}  // namespace certus
