#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solver/conflicts/chains.hpp"
#include "solver/conflicts/part.hpp"

namespace certus {

/// Joins two parts: indexes the inner one, and looks up the rows of the outer one on all cores.
class PairJoin {
 public:
  /// Adds no rules yet. The arguments must outlive the join.
  PairJoin(JoinContext& context, const Part& outer, const Part& inner);

  /// A bound on the number of matches, exact without tests.
  [[nodiscard]] std::size_t pair_count() const { return pair_count_; }
  [[nodiscard]] bool uses_chains() const { return chain_.has_value(); }

  /// The matches, with the boundary of both parts as columns. Leaves out those that close a cycle
  /// with one of `parts`, but have no partner there.
  Matches run(std::span<const Part> parts) &&;

 private:
  /// A comparison of a column of the outer part with a variable of the inner one.
  struct Bound {
    std::size_t outer_column = 0;
    bool is_lower = false;
    bool or_equal = false;
    const OrderKeys* keys = nullptr;
  };
  struct Lookahead;
  class Task;

  [[nodiscard]] Bound bound_on(VariableId inner_variable, std::size_t number) const;
  void group_classes();
  void look_up_outer_rows();
  [[nodiscard]] std::span<const GroupId> partners_of(std::size_t row) const;
  void define_classes();
  [[nodiscard]] std::vector<Lookahead> lookaheads(std::span<const Part> parts,
                                                  std::span<const VariableId> columns) const;

  JoinContext& context_;
  const Part* outer_;
  const Part& inner_;
  std::optional<Part> distinct_outer_;
  Tests tests_;
  std::optional<std::pair<std::size_t, VariableId>> chain_;
  Variables shared_;

  /// A class is the inner rows that agree on the boundary, apart from a chained variable.
  Variables class_columns_;
  TupleIndex classes_;
  std::vector<NodeId> class_nodes_;
  std::vector<Chains> chains_;

  /// If classes have more columns than are shared: their values, and the classes of each group.
  std::vector<ElementId> class_cells_;
  std::optional<TupleIndex> groups_;
  Jagged<GroupId, GroupId> partners_;
  /// If there are any, the partners are sorted by that column.
  std::vector<Bound> bounds_;
  std::size_t sorted_column_ = 0;

  /// For each outer row its group, or without groups its class.
  std::vector<GroupId> found_;
  std::size_t pair_count_ = 0;
};

}  // namespace certus
