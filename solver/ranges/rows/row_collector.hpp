#pragma once

#include <span>
#include <vector>

#include "solver/ranges/rows/grouped_rows.hpp"

namespace certus {

/// How often a row counts.
struct Multiplicity {
  Weight in_repair = 1;
  Weight as_is = 1;
};

/// Gathers one thread's rows.
class RowCollector {
 public:
  /// The aggregators must outlive the collector.
  RowCollector(std::span<const Aggregator> aggregators, std::size_t group_width,
               std::size_t output_count);

  /// The witnesses are minimal: none if no repair has the row, and just an empty one if all do.
  void add(std::span<const ElementId> outputs, const Multiplicity& count,
           std::span<const WitnessFacts> witnesses);
  /// Takes over the other's groups, and renumbers those of its open rows.
  OpenRows absorb(RowCollector&& other);
  GroupId group_of(std::span<const ElementId> key);

  [[nodiscard]] std::size_t memory_bytes() const;
  GroupTable take_groups() && { return std::move(groups_); }

 private:
  /// The slot of the key, or the empty one where it belongs.
  GroupId& slot_of(std::span<const ElementId> key);
  [[nodiscard]] std::span<GroupTallies> tallies(GroupId group);

  std::span<const Aggregator> aggregators_;
  GroupTable groups_;
  std::vector<std::size_t> key_columns_;
  /// Open addressing, at most half full.
  std::vector<GroupId> slots_;
  OpenRows open_;
};

}  // namespace certus
