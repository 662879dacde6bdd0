// The order is chosen one step at a time, so each choice sees the true sizes of the results so far.
// The kind of a merge comes first, which keeps an acyclic query on a join tree. Within a kind the
// usual estimate decides: the product of the sizes, divided by the larger number of values of the
// shared variables. A key has about as many values as rows, so a join on one is seen not to grow.

#include "solver/conflicts/join_order.hpp"

#include <algorithm>
#include <optional>

namespace certus {
namespace {

/// At most so many of `rows` rows differ in the variables.
double distinct_tuples(double rows, std::span<const VariableId> variables,
                       const IdVector<VariableId, std::size_t>& value_counts) {
  double product = 1;
  for (const VariableId variable : variables) {
    product = std::min(rows, product * static_cast<double>(value_counts[variable]));
  }
  return std::max(1.0, product);
}

Merge assess_merge(const Hypergraph& graph, std::span<const Part> parts, std::size_t outer,
                   std::size_t inner, const IdVector<VariableId, std::size_t>& value_counts) {
  const AtomSet both = parts[outer].atoms | parts[inner].atoms;
  Variables classes = parts[inner].boundary;
  if (const auto chain = graph.chain(parts[outer].atoms, parts[inner].atoms)) {
    std::erase(classes, chain->second);
  }
  Variables shared;
  bool links_third_part = false;
  for (const VariableId variable : classes) {
    if (has_variable(parts[outer].boundary, variable)) {
      shared.push_back(variable);
    } else if ((graph.atoms_with(variable) & ~both) != 0) {
      links_third_part = true;
    }
  }
  const auto outer_rows = static_cast<double>(parts[outer].size());
  const auto inner_rows = static_cast<double>(parts[inner].size());
  // Indexing a row takes about twice as long as looking one up.
  Merge merge{MergeKind::semi_join, outer_rows + 2 * inner_rows, outer, inner};
  if (shared.size() == classes.size()) return merge;

  merge.kind = links_third_part ? MergeKind::cycle : MergeKind::ear;
  if (shared.empty()) merge.kind = MergeKind::product;
  const double pairs = distinct_tuples(outer_rows, parts[outer].boundary, value_counts) *
                       distinct_tuples(inner_rows, classes, value_counts) /
                       std::max(distinct_tuples(outer_rows, shared, value_counts),
                                distinct_tuples(inner_rows, shared, value_counts));
  merge.cost += pairs + 2 * distinct_tuples(pairs, graph.boundary(both), value_counts);
  return merge;
}

}  // namespace

Merge cheapest_merge(const Hypergraph& graph, std::span<const Part> parts,
                     const IdVector<VariableId, std::size_t>& value_counts) {
  std::optional<Merge> best;
  for (std::size_t outer = 0; outer < parts.size(); ++outer) {
    for (std::size_t inner = 0; inner < parts.size(); ++inner) {
      if (inner == outer) continue;
      const Merge merge = assess_merge(graph, parts, outer, inner, value_counts);
      if (!best || merge < *best) best = merge;
    }
  }
  return best.value();
}

std::vector<std::size_t> connected_parts(std::span<const Part> parts, std::size_t start) {
  std::vector<std::size_t> reached{start};
  for (std::size_t next = 0; next < reached.size(); ++next) {
    const Variables& boundary = parts[reached[next]].boundary;
    for (std::size_t other = 0; other < parts.size(); ++other) {
      if (std::ranges::count(reached, other) == 0 &&
          std::ranges::find_first_of(boundary, parts[other].boundary) != boundary.end()) {
        reached.push_back(other);
      }
    }
  }
  std::ranges::sort(reached);
  return reached;
}

}  // namespace certus
