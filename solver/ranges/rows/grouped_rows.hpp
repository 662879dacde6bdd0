#pragma once

// The rows that an aggregate query sums up, by group. A row that every repair has is sure, and goes
// into a tally at once. One that only some repairs have is open, and is kept with its witnesses.

#include <memory>
#include <span>
#include <vector>

#include "solver/conflicts/rows/tuple_index.hpp"
#include "solver/model/tuples.hpp"
#include "solver/ranges/rows/tally.hpp"

namespace certus {

struct GroupTallies {
  RowTally sure;
  /// The rest of the data as it is: open rows, rows of no repair, and repeats that a key removes.
  RowTally surplus;
};

/// Groups, numbered as they are met.
struct GroupTable {
  Tuples keys;
  IdVector<GroupId, bool> has_sure_row;
  /// For each group, one for each aggregate.
  std::vector<GroupTallies> tallies;
};

/// Row i is term i, whose weight tells how often it counts.
struct OpenRows {
  WeightedSum terms;
  Tuples outputs;
  IdVector<TermId, GroupId> groups;
};

/// An open row, as one of these lists holds it.
struct OpenRow {
  const OpenRows* list = nullptr;
  TermId term{};

  [[nodiscard]] Weight count() const { return list->terms.weight(term); }
  [[nodiscard]] std::span<const ElementId> outputs() const { return list->outputs[raw(term)]; }
  void append_witnesses(std::vector<WitnessFacts>& witnesses) const {
    for (const WitnessId id : list->terms.witnesses(term))
      witnesses.push_back(list->terms.facts(id));
  }
};

struct GroupedRows {
  std::unique_ptr<OutputTexts> texts;
  std::vector<Aggregator> aggregators;
  /// Without GROUP BY there is just one group, even if it has no row.
  GroupTable groups;
  std::vector<OpenRows> lists;
  Jagged<GroupId, OpenRow> open_rows;

  [[nodiscard]] const GroupTallies& tallies(GroupId group, std::size_t aggregate) const {
    return groups.tallies[raw(group) * aggregators.size() + aggregate];
  }
};

}  // namespace certus
