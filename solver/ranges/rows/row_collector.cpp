#include "solver/ranges/rows/row_collector.hpp"

#include <algorithm>
#include <numeric>

#include "solver/base/assert.hpp"

namespace certus {

RowCollector::RowCollector(std::span<const Aggregator> aggregators, std::size_t group_width,
                           std::size_t output_count)
    : aggregators_(aggregators), key_columns_(group_width), slots_(64, no_id<GroupId>) {
  std::iota(key_columns_.begin(), key_columns_.end(), 0);
  groups_.keys.width = group_width;
  open_.outputs.width = output_count;
}

GroupId& RowCollector::slot_of(std::span<const ElementId> key) {
  const std::size_t mask = slots_.size() - 1;
  for (std::size_t at = hash_tuple(key.data(), key_columns_) >> 32;; ++at) {
    GroupId& slot = slots_[at & mask];
    if (slot == no_id<GroupId> || std::ranges::equal(key, groups_.keys[raw(slot)])) return slot;
  }
}

GroupId RowCollector::group_of(std::span<const ElementId> key) {
  GroupId& slot = slot_of(key);
  if (slot != no_id<GroupId>) return slot;
  const GroupId group = slot = groups_.has_sure_row.add(false);
  groups_.keys.add(key);
  groups_.tallies.resize(groups_.tallies.size() + aggregators_.size());
  if (2 * groups_.keys.count > slots_.size()) {
    slots_.assign(4 * slots_.size(), no_id<GroupId>);
    for (const GroupId old : groups_.has_sure_row.ids()) slot_of(groups_.keys[raw(old)]) = old;
  }
  return group;
}

std::span<GroupTallies> RowCollector::tallies(GroupId group) {
  return std::span(groups_.tallies).subspan(raw(group) * aggregators_.size(), aggregators_.size());
}

void RowCollector::add(std::span<const ElementId> outputs, const Multiplicity& count,
                       std::span<const WitnessFacts> witnesses) {
  CERTUS_ASSERT(count.in_repair > 0 && count.as_is >= count.in_repair);
  const GroupId group = group_of(outputs.first(key_columns_.size()));
  const bool is_sure = witnesses.size() == 1 && witnesses[0].empty();
  const Weight surplus = is_sure ? count.as_is - count.in_repair : count.as_is;
  const auto of_group = tallies(group);
  for (std::size_t i = 0; i < aggregators_.size(); ++i) {
    const ElementId value = aggregators_[i].argument(outputs);
    if (value == null_element) continue;
    if (is_sure) aggregators_[i].add(of_group[i].sure, value, count.in_repair);
    if (surplus > 0) aggregators_[i].add(of_group[i].surplus, value, surplus);
  }
  if (is_sure) {
    groups_.has_sure_row[group] = true;
  } else if (!witnesses.empty()) {
    for (const WitnessFacts witness : witnesses) open_.terms.push(witness);
    open_.terms.close(count.in_repair);
    open_.outputs.add(outputs);
    open_.groups.add(group);
  }
}

OpenRows RowCollector::absorb(RowCollector&& other) {
  IdVector<GroupId, GroupId> renamed;
  for (const GroupId theirs : other.groups_.has_sure_row.ids()) {
    const GroupId group = group_of(other.groups_.keys[raw(theirs)]);
    renamed.add(group);
    if (other.groups_.has_sure_row[theirs]) groups_.has_sure_row[group] = true;
    for (std::size_t i = 0; i < aggregators_.size(); ++i) {
      aggregators_[i].merge(tallies(group)[i].sure, other.tallies(theirs)[i].sure);
      aggregators_[i].merge(tallies(group)[i].surplus, other.tallies(theirs)[i].surplus);
    }
  }
  other.groups_ = {};
  for (GroupId& group : other.open_.groups) group = renamed[group];
  return std::move(other.open_);
}

std::size_t RowCollector::memory_bytes() const {
  // An open row later becomes a term of two sums, and of their components.
  constexpr std::size_t bytes_per_open_row = 160;
  return groups_.tallies.size() * sizeof(GroupTallies) + open_.groups.size() * bytes_per_open_row +
         4 * open_.terms.all_facts().size_bytes();
}

}  // namespace certus
