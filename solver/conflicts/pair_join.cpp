// An outer row gets a rule with each class of the inner part that agrees with it. If the inner part
// brings no other variable, that is a semi-join: one class, and one rule.
//
// The pairs go through each step in batches. A step is a short loop whose loads do not depend on
// one another, so the processor waits for many at once, and a pair that fails early costs little.

#include "solver/conflicts/pair_join.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <optional>

#include "solver/base/assert.hpp"
#include "solver/conflicts/row_tester.hpp"

namespace certus {
namespace {

constexpr std::size_t pairs_per_batch = 1024;
/// With no larger group, the average tells the number of pairs well enough.
constexpr std::size_t largest_small_group = 16;

/// A third part, which a pair must join on these variables.
struct Lookahead {
  TupleIndex index;
  Variables variables;
};

std::vector<std::size_t> bound_columns(const Partners& partners, const Part& outer) {
  Variables variables;
  for (const OuterBound& bound : partners.bounds()) variables.push_back(bound.outer);
  return columns_of(variables, outer.columns);
}

/// Makes the matches of some outer rows.
class PairTask {
 public:
  PairTask(JoinContext& context, const Part& outer, const Partners& partners,
           std::span<const Lookahead> lookaheads, const Variables& columns, ShapeId shape)
      : context_(context),
        outer_(outer),
        outer_rows_(outer.view()),
        partners_(partners),
        lookaheads_(lookaheads),
        columns_(columns),
        shape_(shape),
        shared_columns_(columns_of(partners.shared(), outer.columns)),
        bound_columns_(bound_columns(partners, outer)),
        tester_(context),
        writer_(columns.size(), context.settles) {
    for (const VariableId variable : context.graph.variables_of(partners.tests())) {
      tested_.emplace_back(variable, source_of(variable));
    }
    // With conditions every pair is tried, or an error on one of them could go unseen.
    stops_at_settled_ = context.settles && partners.tests().conditions.empty() &&
                        partners.chains().empty() && std::ranges::includes(outer.boundary, columns);
  }

  Matches run(std::size_t begin, std::size_t end) && {
    std::vector<GroupId> groups(std::min(pairs_per_batch, end - begin));
    pairs_.resize(partners_.brings_variables() ? pairs_per_batch : groups.size());
    for (std::size_t first = begin; first < end; first += groups.size()) {
      const RowView rows = outer_rows_.slice(first, std::min(end, first + groups.size()));
      partners_.groups().find(rows, shared_columns_, groups, context_.budget);
      for (std::uint32_t i = 0; i < rows.count; ++i) {
        if (groups[i] != no_id<GroupId>)
          add_pairs(static_cast<std::uint32_t>(first + i), groups[i]);
      }
    }
    flush();
    return std::move(writer_).take();
  }

 private:
  struct Pair {
    std::uint32_t row = 0;
    GroupId partner{};
  };

  /// A column of the outer rows, or of the classes.
  struct ValueSource {
    bool is_outer = false;
    std::size_t column = 0;
  };

  [[nodiscard]] ValueSource source_of(VariableId variable) const {
    const bool is_outer = has_variable(outer_.boundary, variable);
    const Variables& columns = is_outer ? outer_.columns : partners_.class_columns();
    CERTUS_ASSERT(has_variable(columns, variable));
    return {is_outer,
            static_cast<std::size_t>(std::ranges::find(columns, variable) - columns.begin())};
  }

  void add_pair(Pair pair) {
    pairs_[count_++] = pair;
    if (count_ == pairs_.size()) flush();
  }

  void add_pairs(std::uint32_t row, GroupId group) {
    // A test across both parts reads a variable that only the inner one has.
    if (!partners_.brings_variables()) return add_pair({row, group});
    for (const GroupId partner : partners_.classes_of(group, outer_rows_[row], bound_columns_)) {
      if (!tested_.empty() && !passes_tests({row, partner})) continue;
      add_pair({row, partner});
      if (stops_at_settled_ &&
          (outer_.nodes[row] == refuted || is_settled(partners_.nodes()[raw(partner)])))
        return;
    }
  }

  bool passes_tests(Pair pair) {
    ticker_.tick();
    for (const auto& [variable, source] : tested_) {
      tester_.values[variable] = source.is_outer
                                     ? outer_rows_[pair.row][source.column]
                                     : partners_.class_rows()[raw(pair.partner)][source.column];
    }
    return tester_.passes(partners_.tests());
  }

  /// The values of the variables for each pair. Valid until the next call.
  RowView gather(const Variables& variables) {
    const std::size_t width = variables.size();
    cells_.resize(pairs_.size() * width);
    for (std::size_t place = 0; place < width; ++place) {
      const auto [is_outer, column] = source_of(variables[place]);
      const RowView rows = is_outer ? outer_rows_ : partners_.class_rows();
      for (std::size_t i = 0; i < count_; ++i) {
        cells_[i * width + place] = rows[is_outer ? pairs_[i].row : raw(pairs_[i].partner)][column];
      }
    }
    return {cells_.data(), width, count_};
  }

  void apply(const Lookahead& third) {
    found_.resize(pairs_.size());
    third.index.find(gather(third.variables), columns_of(third.variables, third.variables), found_,
                     context_.budget);
    std::size_t kept = 0;
    for (std::size_t i = 0; i < count_; ++i) {
      pairs_[kept] = pairs_[i];
      kept += found_[i] != no_id<GroupId> ? 1 : 0;
    }
    count_ = kept;
  }

  /// Sets a node of the inner part for each pair, or `absent`, from each chain.
  void find_inner_nodes() {
    const std::vector<Chains>& chains = partners_.chains();
    for (auto& nodes : inner_nodes_) nodes.resize(pairs_.size(), absent);
    if (chains.empty()) {
      const std::span<const NodeId> nodes = partners_.nodes();
      for (std::size_t i = 0; i < count_; ++i) inner_nodes_[0][i] = nodes[raw(pairs_[i].partner)];
      return;
    }
    const std::size_t column = source_of(partners_.chained()->outer).column;
    const bool or_equal = partners_.chained()->or_equal;
    depths_.resize(pairs_.size());
    for (std::size_t side = 0; side < chains.size(); ++side) {
      for (std::size_t i = 0; i < count_; ++i) {
        depths_[i] = chains[side].depth(outer_rows_[pairs_[i].row][column]);
      }
      for (std::size_t i = 0; i < count_; ++i) {
        inner_nodes_[side][i] = chains[side].beyond(pairs_[i].partner, depths_[i], or_equal);
      }
    }
    auto& [first, second] = inner_nodes_;
    std::size_t kept = 0;
    for (std::size_t i = 0; i < count_; ++i) {
      pairs_[kept] = pairs_[i];
      first[kept] = first[i];
      second[kept] = second[i];
      kept += first[i] != absent || second[i] != absent ? 1 : 0;
    }
    count_ = kept;
  }

  void flush() {
    context_.budget.check();
    for (const Lookahead& third : lookaheads_) apply(third);
    find_inner_nodes();
    const RowView rows = gather(columns_);
    for (std::size_t i = 0; i < count_; ++i) {
      for (const auto& nodes : inner_nodes_) {
        if (nodes[i] == absent) continue;
        writer_.add(rows[i], conjoin(outer_.nodes[pairs_[i].row], nodes[i], shape_));
        if (is_settled(nodes[i])) break;
      }
    }
    count_ = 0;
  }

  JoinContext& context_;
  const Part& outer_;
  RowView outer_rows_;
  const Partners& partners_;
  std::span<const Lookahead> lookaheads_;
  const Variables& columns_;
  ShapeId shape_;
  std::vector<std::size_t> shared_columns_;
  std::vector<std::size_t> bound_columns_;
  std::vector<std::pair<VariableId, ValueSource>> tested_;
  /// Whether a settled partner makes the row's other partners useless.
  bool stops_at_settled_ = false;
  Ticker ticker_{context_.budget};
  RowTester tester_;
  MatchWriter writer_;

  /// The batch is the first `count_` pairs. The other arrays have a place for each pair.
  std::vector<Pair> pairs_;
  std::size_t count_ = 0;
  std::vector<ElementId> cells_;
  std::vector<GroupId> found_;
  std::vector<std::uint64_t> depths_;
  std::array<std::vector<NodeId>, 2> inner_nodes_;
};

}  // namespace

PairJoin::PairJoin(JoinContext& context, const Part& outer, const Part& inner)
    : context_(context),
      outer_(outer),
      inner_(inner),
      partners_(context, outer, inner),
      pair_count_(count_pairs(outer)) {}

std::size_t PairJoin::count_pairs(const Part& outer) const {
  if (!partners_.brings_variables() || partners_.groups().size() == 0) return outer.size();
  if (partners_.largest_group() <= largest_small_group) {
    return outer.size() * partners_.class_rows().count / partners_.groups().size();
  }
  const RowView rows = outer.view();
  const std::vector<GroupId> groups =
      partners_.groups().find(rows, columns_of(partners_.shared(), outer.columns), context_.budget);
  const std::vector<std::size_t> columns = bound_columns(partners_, outer);
  std::atomic<std::size_t> total{0};
  in_runs(rows.count, [&](std::size_t begin, std::size_t end) {
    std::size_t count = 0;
    for (std::size_t row = begin; row < end; ++row) {
      if (groups[row] == no_id<GroupId>) continue;
      count += partners_.classes_of(groups[row], rows[row], columns).size();
    }
    total += count;
  });
  return total;
}

Matches PairJoin::run(std::span<const Part> parts) && {
  const Variables columns = context_.graph.boundary(outer_.atoms | inner_.atoms);
  // Rows that repeat a boundary tuple would each repeat its pairs.
  std::optional<Part> distinct;
  if (outer_.facts && pair_count_ > 2 * outer_.size()) {
    pair_count_ = count_pairs(distinct.emplace(distinct_rows(context_, outer_)));
  }
  const Part& outer = distinct ? *distinct : outer_;
  std::vector<Lookahead> lookaheads;
  for (const Part& part : parts) {
    const Variables common = common_variables(part.boundary, columns);
    if (!std::ranges::includes(outer.boundary, common) &&
        !std::ranges::includes(inner_.boundary, common)) {
      lookaheads.push_back({index_part(context_, part, common), common});
    }
  }
  const bool keeps_every_pair =
      !context_.settles && partners_.tests().empty() && lookaheads.empty() && !uses_chains();
  if (keeps_every_pair && partners_.largest_group() > largest_small_group) {
    context_.check_room(pair_count_, columns.size());
  }
  partners_.define_classes();

  const ShapeId shape = context_.conflicts.shapes.add({outer.atoms, inner_.atoms});
  const std::size_t rows = outer.size();
  const std::size_t task_count =
      std::max<std::size_t>(1, std::min(rows, std::max(pair_count_, rows) / run_length));
  std::vector<Matches> pieces(task_count);
  std::atomic<std::size_t> match_count{0};
  std::atomic<std::size_t> done{0};
  parallel_for(task_count, [&](std::size_t task) {
    pieces[task] = PairTask(context_, outer, partners_, lookaheads, columns, shape)
                       .run(task * rows / task_count, (task + 1) * rows / task_count);
    context_.check_room(match_count += pieces[task].rules.size(), columns.size());
    context_.budget.report("joining", ++done, task_count);
  });
  return concatenate(std::move(pieces));
}

}  // namespace certus
