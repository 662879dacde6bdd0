// The inner rows fall into classes, each with one node, and an outer row gets a rule with each
// class that agrees with it on the shared variables. If the inner part brings no other variable,
// that is a semi-join: one class, and one rule.
//
// A comparison costs no pairs if it is the last use of its inner variable: a class then has chains
// in place of its node. Otherwise the classes of a group are sorted by a compared variable, so that
// a band such as `low <= x AND x < high` is found by bisection. Other tests are applied to pairs.

#include "solver/conflicts/pair_join.hpp"

#include <algorithm>
#include <atomic>

#include "solver/base/assert.hpp"
#include "solver/conflicts/row_tester.hpp"

namespace certus {
namespace {

Variables common_variables(std::span<const VariableId> first, std::span<const VariableId> second) {
  Variables common;
  std::ranges::set_intersection(first, second, std::back_inserter(common));
  return common;
}

Variables without_chained(Variables boundary,
                          const std::optional<std::pair<std::size_t, VariableId>>& chain) {
  if (chain) std::erase(boundary, chain->second);
  return boundary;
}

/// Copies values from a row to their places.
class ColumnCopier {
 public:
  void add(std::size_t from, std::size_t to) { moves_.emplace_back(from, to); }
  [[nodiscard]] bool empty() const { return moves_.empty(); }
  void copy(const ElementId* row, ElementId* places) const {
    for (const auto& [from, to] : moves_) places[to] = row[from];
  }

 private:
  std::vector<std::pair<std::size_t, std::size_t>> moves_;
};

}  // namespace

/// A third part, and the columns of the matches that must find a row in it.
struct PairJoin::Lookahead {
  TupleIndex index;
  std::vector<std::size_t> columns;
};

/// Makes the matches of some outer rows.
class PairJoin::Task {
 public:
  Task(const PairJoin& join, std::span<const VariableId> columns, ShapeId shape)
      : join_(join),
        shape_(shape),
        tester_(join.context_),
        writer_(columns.size(), join.context_.settles),
        row_(columns.size()) {
    const auto route = [&](VariableId variable, std::size_t to, ColumnCopier& from_outer,
                           ColumnCopier& from_class) {
      const bool is_outer = has_variable(join.outer_->boundary, variable);
      const Variables& source = is_outer ? join.outer_->columns : join.class_columns_;
      CERTUS_ASSERT(has_variable(source, variable));
      (is_outer ? from_outer : from_class).add(columns_of({&variable, 1}, source)[0], to);
    };
    for (std::size_t i = 0; i < columns.size(); ++i) {
      route(columns[i], i, outer_to_row_, class_to_row_);
    }
    const Hypergraph& graph = join.context_.graph;
    for (const VariableId variable : graph.variables_of(join.tests_)) {
      route(variable, raw(variable), outer_to_tester_, class_to_tester_);
    }
    if (join.chain_) chained_ = join.bound_on(join.chain_->second, join.chain_->first);
    // Every pair meets the conditions, or an error on one of them could go unseen.
    one_witness_is_enough_ = class_to_row_.empty() && join.tests_.conditions.empty();
  }

  Matches run(std::size_t begin, std::size_t end) && {
    const RowView rows = join_.outer_->view();
    const bool has_tests = !join_.tests_.empty();
    Ticker ticker(join_.context_.budget);
    writer_.reserve(std::min(end - begin, join_.pair_count_));
    for (std::size_t i = begin; i < end; ++i) {
      prefetch_partners(i, end);
      if (join_.found_[i] == no_id<GroupId>) continue;
      const ElementId* outer_row = rows[i];
      outer_to_row_.copy(outer_row, row_.data());
      outer_to_tester_.copy(outer_row, tester_.values.data());
      for (const GroupId partner : join_.partners_of(i)) {
        ticker.tick();
        if (join_.groups_) {
          const ElementId* values = &join_.class_cells_[raw(partner) * join_.class_columns_.size()];
          class_to_row_.copy(values, row_.data());
          class_to_tester_.copy(values, tester_.values.data());
        }
        if (has_tests && !tester_.passes(join_.tests_)) continue;
        if (match(outer_row, join_.outer_->nodes[i], partner) && one_witness_is_enough_) break;
      }
    }
    return std::move(writer_).take();
  }

 private:
  /// Reaching a partner's node takes up to three dependent loads, each from a large table.
  [[gnu::always_inline]] void prefetch_partners(std::size_t row, std::size_t end) const {
    constexpr std::size_t step = 8;
    if (row + 3 * step >= end) return;
    const auto fetch_class = [&](GroupId partner) __attribute__((always_inline)) {
      if (join_.chains_.empty()) return __builtin_prefetch(&join_.class_nodes_[raw(partner)]);
      for (const Chains& chains : join_.chains_) chains.prefetch(partner);
    };
    const GroupId far = join_.found_[row + 3 * step];
    if (!join_.groups_) {
      if (far != no_id<GroupId>) fetch_class(far);
      return;
    }
    if (far != no_id<GroupId>) join_.partners_.prefetch_bounds(far);
    if (const GroupId group = join_.found_[row + 2 * step]; group != no_id<GroupId>) {
      __builtin_prefetch(join_.partners_[group].data());
    }
    if (const GroupId group = join_.found_[row + step]; group != no_id<GroupId>) {
      const GroupId partner = join_.partners_[group].front();
      __builtin_prefetch(&join_.class_cells_[raw(partner) * join_.class_columns_.size()]);
      fetch_class(partner);
    }
  }

  /// Returns whether the row needs no more matches with these values.
  bool match(const ElementId* outer_row, NodeId outer_node, GroupId partner) {
    const auto add = [&](NodeId inner_node) {
      const Rule rule = conjoin(outer_node, inner_node, shape_);
      writer_.add(row_.data(), rule);
      // With a partner that always holds, further partners add nothing to this row.
      return is_settled(rule.first) || inner_node == always;
    };
    if (join_.chains_.empty()) return add(join_.class_nodes_[raw(partner)]);
    return std::ranges::any_of(join_.chains_, [&](const Chains& chains) {
      const auto node = chains.beyond(partner, outer_row[chained_.outer_column], chained_.or_equal);
      return node && add(*node);
    });
  }

  const PairJoin& join_;
  ShapeId shape_;
  RowTester tester_;
  MatchWriter writer_;
  std::vector<ElementId> row_;
  ColumnCopier outer_to_row_;
  ColumnCopier class_to_row_;
  ColumnCopier outer_to_tester_;
  ColumnCopier class_to_tester_;
  Bound chained_;
  bool one_witness_is_enough_ = false;
};

PairJoin::PairJoin(JoinContext& context, const Part& outer, const Part& inner)
    : context_(context),
      outer_(&outer),
      inner_(inner),
      tests_(context.graph.tests_across({{outer.atoms, inner.atoms}})),
      chain_(context.graph.chain(outer.atoms, inner.atoms)),
      shared_(common_variables(outer.boundary, inner.boundary)),
      class_columns_(without_chained(inner.boundary, chain_)),
      classes_(index_part(context, inner, class_columns_)) {
  if (chain_) std::erase(tests_.comparisons, chain_->first);
  if (class_columns_.size() > shared_.size()) group_classes();
  look_up_outer_rows();
}

PairJoin::Bound PairJoin::bound_on(VariableId inner_variable, std::size_t number) const {
  const Comparison& comparison = context_.graph.branch().comparisons[number];
  const bool is_lower = comparison.right == inner_variable;
  const VariableId other = is_lower ? comparison.left : comparison.right;
  CERTUS_ASSERT(has_variable(outer_->boundary, other));
  return {columns_of({&other, 1}, outer_->columns)[0], is_lower,
          comparison.op == Operator::less_equal, &context_.keys[number]};
}

void PairJoin::group_classes() {
  class_cells_ = first_rows(inner_.view(), columns_of(class_columns_, inner_.columns), classes_);
  const RowView rows{class_cells_.data(), class_columns_.size(), classes_.size()};
  groups_.emplace(rows, columns_of(shared_, class_columns_), context_.element_bound(),
                  context_.budget);

  std::vector<KeyedRow> order;
  const auto& comparisons = context_.graph.branch().comparisons;
  const auto is_order = [&](std::size_t i) { return comparisons[i].op != Operator::not_equal; };
  const auto first = std::ranges::find_if(tests_.comparisons, is_order);
  if (first != tests_.comparisons.end()) {
    const Comparison& leading = comparisons[*first];
    const VariableId variable =
        has_variable(outer_->boundary, leading.left) ? leading.right : leading.left;
    sorted_column_ = columns_of({&variable, 1}, class_columns_)[0];
    order.reserve(rows.count);
    for (std::uint32_t row = 0; row < rows.count; ++row) {
      order.push_back({context_.keys[*first][rows[row][sorted_column_]], row});
    }
    sort_by_key(order);
    for (const std::size_t number : tests_.comparisons) {
      const Comparison& comparison = comparisons[number];
      if (!is_order(number) || (comparison.left != variable && comparison.right != variable)) {
        continue;
      }
      bounds_.push_back(bound_on(variable, number));
    }
  }
  partners_ = Jagged<GroupId, GroupId>::gather(groups_->size(), [&](const auto& add) {
    for (std::uint32_t i = 0; i < rows.count; ++i) {
      const std::uint32_t row = order.empty() ? i : order[i].row;
      add(groups_->groups()[row], GroupId{row});
    }
  });
}

std::span<const GroupId> PairJoin::partners_of(std::size_t row) const {
  if (!groups_) return {&found_[row], 1};
  std::span<const GroupId> partners = partners_[found_[row]];
  for (const Bound& bound : bounds_) {
    const OrderKeys& keys = *bound.keys;
    const std::uint64_t limit = keys[outer_->view()[row][bound.outer_column]];
    const auto split = std::ranges::partition_point(partners, [&](GroupId partner) {
      const auto key = keys[class_cells_[raw(partner) * class_columns_.size() + sorted_column_]];
      return key < limit || (key == limit && bound.is_lower != bound.or_equal);
    });
    partners =
        bound.is_lower ? std::span(split, partners.end()) : std::span(partners.begin(), split);
  }
  return partners;
}

void PairJoin::look_up_outer_rows() {
  found_ = (groups_ ? *groups_ : classes_)
               .find(outer_->view(), columns_of(shared_, outer_->columns), context_.budget);
  std::atomic<std::size_t> total{0};
  in_runs(found_.size(), [&](std::size_t begin, std::size_t end) {
    std::size_t count = 0;
    for (std::size_t row = begin; row < end; ++row) {
      if (found_[row] != no_id<GroupId>) count += partners_of(row).size();
    }
    total += count;
  });
  pair_count_ = total;
}

void PairJoin::define_classes() {
  if (!chain_) {
    class_nodes_ = disjoin(context_, inner_, classes_);
    return;
  }
  const auto [number, variable] = *chain_;
  const Comparison& comparison = context_.graph.branch().comparisons[number];
  const std::size_t column = columns_of({&chain_->second, 1}, inner_.columns)[0];
  for (const auto direction : {Chains::Direction::upwards, Chains::Direction::downwards}) {
    const bool is_asked =
        (direction == Chains::Direction::upwards) == (comparison.right == variable);
    if (is_asked || comparison.op == Operator::not_equal) {
      chains_.emplace_back(context_, inner_, classes_, column, context_.keys[number], direction);
    }
  }
}

std::vector<PairJoin::Lookahead> PairJoin::lookaheads(std::span<const Part> parts,
                                                      std::span<const VariableId> columns) const {
  std::vector<Lookahead> found;
  for (const Part& part : parts) {
    const Variables common = common_variables(part.boundary, columns);
    if (std::ranges::includes(outer_->boundary, common) ||
        std::ranges::includes(inner_.boundary, common)) {
      continue;
    }
    found.push_back({index_part(context_, part, common), columns_of(common, columns)});
  }
  return found;
}

Matches PairJoin::run(std::span<const Part> parts) && {
  const Variables columns = context_.graph.boundary(outer_->atoms | inner_.atoms);
  if (outer_->facts && pair_count_ > 2 * outer_->size()) {
    const Variables old_columns = outer_->columns;
    outer_ = &distinct_outer_.emplace(distinct_rows(context_, *outer_));
    for (Bound& bound : bounds_) {
      bound.outer_column = columns_of({&old_columns[bound.outer_column], 1}, outer_->columns)[0];
    }
    look_up_outer_rows();
  }
  const std::vector<Lookahead> ahead = lookaheads(parts, columns);
  if (!context_.settles && tests_.empty() && ahead.empty() && !chain_) {
    context_.check_room(pair_count_, columns.size());
  }
  define_classes();

  const ShapeId shape = context_.conflicts.shapes.add({outer_->atoms, inner_.atoms});
  const std::size_t row_count = outer_->size();
  const std::size_t task_count =
      std::max<std::size_t>(1, std::min(row_count, std::max(pair_count_, row_count) / run_length));
  std::vector<Matches> pieces(task_count);
  std::atomic<std::size_t> match_count{0};
  std::atomic<std::size_t> done{0};
  parallel_for(task_count, [&](std::size_t task) {
    Matches matches = Task(*this, columns, shape)
                          .run(task * row_count / task_count, (task + 1) * row_count / task_count);
    for (const Lookahead& third : ahead) {
      const auto partners = third.index.find(matches.view(), third.columns, context_.budget);
      matches.keep_if([&](std::size_t row) { return partners[row] != no_id<GroupId>; });
      matches.cells.shrink_to_fit();
      matches.rules.shrink_to_fit();
    }
    context_.check_room(match_count += matches.rules.size(), columns.size());
    context_.budget.report("joining", ++done, task_count);
    pieces[task] = std::move(matches);
  });
  return concatenate(std::move(pieces));
}

}  // namespace certus
