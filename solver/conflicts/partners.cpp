// A comparison costs no pairs if it is the last use of its inner variable: a class then has chains
// in place of its node. Otherwise the classes of a group are sorted by a compared variable, so that
// a band such as `low <= x AND x < high` is found by bisection.

#include "solver/conflicts/partners.hpp"

#include <algorithm>

namespace certus {

Partners::Partners(JoinContext& context, const Part& outer, const Part& inner)
    : context_(context),
      inner_(inner),
      tests_(context.graph.tests_across({{outer.atoms, inner.atoms}})),
      chain_(context.graph.chain(outer.atoms, inner.atoms)),
      shared_(common_variables(outer.boundary, inner.boundary)),
      class_columns_(inner.boundary),
      class_rows_(inner.view()) {
  if (chain_) {
    chained_ = bound_on(chain_->second, chain_->first);
    std::erase(tests_.comparisons, chain_->first);
    std::erase(class_columns_, chain_->second);
  }
  const bool is_semi_join = class_columns_.size() == shared_.size();
  if (is_semi_join || inner.facts || chain_) classes_ = index_part(context, inner, class_columns_);
  if (is_semi_join) return;
  if (classes_) {
    class_cells_ = first_rows(inner.view(), columns_of(class_columns_, inner.columns), *classes_);
    class_rows_ = {class_cells_.data(), class_columns_.size(), classes_->size()};
  }
  groups_.emplace(class_rows_, columns_of(shared_, class_columns_), context.element_bound(),
                  context.budget);
  const std::vector<KeyedRow> order = sort_for_bounds(outer);
  members_ = Jagged<GroupId, GroupId>::gather(groups_->size(), [&](const auto& add) {
    for (std::uint32_t i = 0; i < class_rows_.count; ++i) {
      const std::uint32_t row = order.empty() ? i : order[i].row;
      add(groups_->groups()[row], GroupId{row});
    }
  });
  for (const GroupId group : members_.ids()) {
    largest_group_ = std::max(largest_group_, members_[group].size());
  }
}

OuterBound Partners::bound_on(VariableId inner_variable, std::size_t number) const {
  const Comparison& comparison = context_.graph.branch().comparisons[number];
  const bool is_lower = comparison.right == inner_variable;
  return {is_lower ? comparison.left : comparison.right, is_lower,
          comparison.op == Operator::less_equal, &context_.keys[number]};
}

std::vector<KeyedRow> Partners::sort_for_bounds(const Part& outer) {
  std::optional<VariableId> sorted;
  for (const std::size_t number : tests_.comparisons) {
    const Comparison& comparison = context_.graph.branch().comparisons[number];
    if (comparison.op == Operator::not_equal) continue;
    const VariableId own =
        has_variable(outer.boundary, comparison.left) ? comparison.right : comparison.left;
    if (!sorted) sorted = own;
    if (own == sorted) bounds_.push_back(bound_on(own, number));
  }
  if (!sorted) return {};
  sorted_column_ = columns_of({&*sorted, 1}, class_columns_)[0];
  std::vector<KeyedRow> order(class_rows_.count);
  for (std::uint32_t row = 0; row < order.size(); ++row) {
    order[row] = {(*bounds_[0].keys)[class_rows_[row][sorted_column_]], row};
  }
  sort_by_key(order);
  return order;
}

std::span<const GroupId> Partners::within_bounds(std::span<const GroupId> classes,
                                                 const ElementId* outer_row,
                                                 std::span<const std::size_t> columns) const {
  for (std::size_t i = 0; i < bounds_.size(); ++i) {
    const OuterBound& bound = bounds_[i];
    const std::uint64_t limit = (*bound.keys)[outer_row[columns[i]]];
    const auto split = std::ranges::partition_point(classes, [&](GroupId own) {
      const std::uint64_t key = (*bound.keys)[class_rows_[raw(own)][sorted_column_]];
      return key < limit || (key == limit && bound.is_lower != bound.or_equal);
    });
    classes = bound.is_lower ? std::span(split, classes.end()) : std::span(classes.begin(), split);
  }
  return classes;
}

void Partners::define_classes() {
  if (!chain_) {
    if (classes_) nodes_ = disjoin(context_, inner_, *classes_);
    return;
  }
  const bool needs_both =
      context_.graph.branch().comparisons[chain_->first].op == Operator::not_equal;
  const std::size_t column = columns_of({&chain_->second, 1}, inner_.columns)[0];
  for (const auto direction : {Chains::Direction::upwards, Chains::Direction::downwards}) {
    if (needs_both || chained_->is_lower == (direction == Chains::Direction::upwards)) {
      chains_.emplace_back(context_, inner_, *classes_, column, *chained_->keys, direction);
    }
  }
}

}  // namespace certus
