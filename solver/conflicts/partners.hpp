#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solver/conflicts/chains.hpp"
#include "solver/conflicts/part.hpp"

namespace certus {

/// A comparison of a variable of the outer part with one of the inner part.
struct OuterBound {
  VariableId outer{};
  bool is_lower = false;
  bool or_equal = false;
  const OrderKeys* keys = nullptr;
};

/// The inner part of a join, indexed for the rows of the outer one. Its rows fall into classes that
/// agree on the boundary, apart from a chained variable, and the classes into groups that agree on
/// the shared variables.
class Partners {
 public:
  /// Adds no rules yet. `context` and `inner` must outlive the index.
  Partners(JoinContext& context, const Part& outer, const Part& inner);

  /// Gives each class its node, or its chains.
  void define_classes();

  [[nodiscard]] const Variables& shared() const { return shared_; }
  /// Finds the group of an outer row by its shared variables.
  [[nodiscard]] const TupleIndex& groups() const { return groups_ ? *groups_ : *classes_; }
  /// If not, each group is one class, with the same number.
  [[nodiscard]] bool brings_variables() const { return groups_.has_value(); }
  [[nodiscard]] std::size_t largest_group() const { return largest_group_; }

  /// These three require `brings_variables`.
  [[nodiscard]] const Variables& class_columns() const { return class_columns_; }
  [[nodiscard]] RowView class_rows() const { return class_rows_; }
  /// The classes of a group that lie within `bounds`, given the outer row's value for each.
  [[nodiscard]] std::span<const GroupId> classes_of(GroupId group, const ElementId* outer_row,
                                                    std::span<const std::size_t> columns) const {
    return bounds_.empty() ? members_[group] : within_bounds(members_[group], outer_row, columns);
  }
  [[nodiscard]] const std::vector<OuterBound>& bounds() const { return bounds_; }

  /// What is left to apply to each pair.
  [[nodiscard]] const Tests& tests() const { return tests_; }
  [[nodiscard]] const std::optional<OuterBound>& chained() const { return chained_; }
  /// With `chained` one or two, and otherwise none.
  [[nodiscard]] const std::vector<Chains>& chains() const { return chains_; }
  /// Without `chained`, one for each class.
  [[nodiscard]] std::span<const NodeId> nodes() const { return classes_ ? nodes_ : inner_.nodes; }

 private:
  [[nodiscard]] OuterBound bound_on(VariableId inner_variable, std::size_t number) const;
  /// The classes in the order of a compared variable, or none if there is no such comparison.
  std::vector<KeyedRow> sort_for_bounds(const Part& outer);
  [[nodiscard]] std::span<const GroupId> within_bounds(std::span<const GroupId> classes,
                                                       const ElementId* outer_row,
                                                       std::span<const std::size_t> columns) const;

  JoinContext& context_;
  const Part& inner_;
  Tests tests_;
  /// As `Hypergraph::chain` gives it.
  std::optional<std::pair<std::size_t, VariableId>> chain_;
  std::optional<OuterBound> chained_;
  Variables shared_;

  Variables class_columns_;
  /// None if each row of the inner part is a class.
  std::optional<TupleIndex> classes_;
  std::vector<ElementId> class_cells_;
  RowView class_rows_;
  std::vector<NodeId> nodes_;
  std::vector<Chains> chains_;

  std::optional<TupleIndex> groups_;
  Jagged<GroupId, GroupId> members_;
  std::size_t largest_group_ = 1;
  /// If there are any, the members are sorted by that column of the classes.
  std::vector<OuterBound> bounds_;
  std::size_t sorted_column_ = 0;
};

}  // namespace certus
