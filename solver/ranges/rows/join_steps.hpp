#pragma once

// The order in which a branch's atoms are joined, and the index of each.

#include <cstdint>
#include <optional>
#include <vector>

#include "solver/conflicts/rows/tuple_index.hpp"
#include "solver/model/union.hpp"
#include "solver/sources/loader/load.hpp"

namespace certus {

/// How many rows a fact stands for.
struct StepRowCounts {
  /// More than 1 only where no key tells the rows apart: in a trusted table, or with a NULL key.
  std::uint64_t in_repair = 1;
  std::uint64_t as_is = 1;
};

struct JoinStep {
  std::size_t atom = 0;
  /// Whether its rows count, as they do not under EXISTS or IN.
  bool multiplies = true;
  /// The relation's facts.
  const ElementId* cells = nullptr;
  std::size_t arity = 0;
  std::size_t key_length = 0;
  std::uint32_t first_fact = 0;
  /// The positions in the relation of the facts that take part.
  std::vector<std::uint32_t> rows;
  /// By position, if some facts stand for others too.
  std::vector<StepRowCounts> merged_counts;

  /// The variables that earlier steps bind, and this atom's rows by their values.
  std::vector<VariableId> shared;
  std::optional<TupleIndex> index;
  Jagged<GroupId, FactId> matches;

  [[nodiscard]] const ElementId* values(FactId fact) const {
    return cells + (raw(fact) - first_fact) * arity;
  }
  [[nodiscard]] RowView view() const { return {cells, arity, rows.size(), rows.data()}; }
  [[nodiscard]] StepRowCounts counts(FactId fact, const Instance& instance) const;
};

/// The first step has no index. Bit i of `multiplying` stands for atom i.
std::vector<JoinStep> plan_join_steps(const Instance& instance, const Branch& branch,
                                      AtomSet multiplying, const Budget& budget);

}  // namespace certus
