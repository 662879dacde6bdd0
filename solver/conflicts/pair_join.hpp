#pragma once

#include <span>

#include "solver/conflicts/partners.hpp"

namespace certus {

/// Joins two parts: indexes the inner one, and looks up the rows of the outer one on all cores.
class PairJoin {
 public:
  /// Adds no rules yet. The arguments must outlive the join.
  PairJoin(JoinContext& context, const Part& outer, const Part& inner);

  /// Of outer rows with classes, before tests. It is counted if some group is large, and otherwise
  /// estimated from the average group.
  [[nodiscard]] std::size_t pair_count() const { return pair_count_; }
  [[nodiscard]] bool uses_chains() const { return partners_.chained().has_value(); }

  /// The matches, with the boundary of both parts as columns. Leaves out those that close a cycle
  /// with one of `parts`, but have no partner there.
  Matches run(std::span<const Part> parts) &&;

 private:
  [[nodiscard]] std::size_t count_pairs(const Part& outer) const;

  JoinContext& context_;
  const Part& outer_;
  const Part& inner_;
  Partners partners_;
  std::size_t pair_count_;
};

}  // namespace certus
