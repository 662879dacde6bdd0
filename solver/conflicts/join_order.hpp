#pragma once

#include <span>

#include "solver/conflicts/part.hpp"

namespace certus {

/// In the order of preference.
enum class MergeKind {
  /// The inner part brings no variable, or one that is chained.
  semi_join,
  /// It brings only variables that no third part has. While an acyclic query has parts that share a
  /// variable, it has such an ear.
  ear,
  cycle,
  product,
};

struct Merge {
  MergeKind kind = MergeKind::semi_join;
  /// An estimate of the rows that are indexed, matched and kept.
  double cost = 0;
  std::size_t outer = 0;
  std::size_t inner = 0;

  // NOLINTNEXTLINE(modernize-use-nullptr): it objects to the code that the compiler writes.
  auto operator<=>(const Merge&) const = default;
};

/// The two parts to join next. `value_counts` bounds the number of values of each variable.
Merge cheapest_merge(const Hypergraph& graph, std::span<const Part> parts,
                     const IdVector<VariableId, std::size_t>& value_counts);

/// The parts that shared variables connect with this one, itself included, in increasing order.
std::vector<std::size_t> connected_parts(std::span<const Part> parts, std::size_t start);

}  // namespace certus
