#pragma once

// What the steps of a join pass on. A part is a table for some atoms, and each of its rows has the
// node that holds in a repair if those atoms have a solution there with the row's values.

#include <atomic>
#include <optional>
#include <span>
#include <vector>

#include "solver/conflicts/conflicts.hpp"
#include "solver/conflicts/hypergraph.hpp"
#include "solver/conflicts/rows/ordering.hpp"
#include "solver/conflicts/rows/tuple_index.hpp"

namespace certus {

/// A join that settles answers on the way has two more nodes, which need no rules: one that holds
/// in every repair, and one that leads only to answers that are known not to be certain.
inline constexpr NodeId always = no_node;
inline constexpr NodeId refuted{raw(no_node) - 1};

/// Stands for no solution at all, where a node is expected.
inline constexpr NodeId absent{raw(refuted) - 1};

constexpr bool is_settled(NodeId node) { return raw(node) >= raw(refuted); }

/// A rule without a head, for both nodes. It is settled if its `first` is.
constexpr Rule conjoin(NodeId first, NodeId second, ShapeId shape) {
  if (first == refuted || second == refuted) return {query_holds, refuted, no_node, shape};
  if (first == always) return {query_holds, second, no_node, shape};
  return {query_holds, first, second, shape};
}

/// What the steps of one branch share.
struct JoinContext {
  const Hypergraph& graph;
  const Database& database;
  const Budget& budget;
  Conflicts& conflicts;
  /// As `Candidates::covering`.
  std::vector<NodeId>& covering;
  /// Whether nodes may be `always` or `refuted`. The rules then have no true shapes.
  bool settles = false;
  /// For each comparison.
  std::vector<OrderKeys> keys;
  /// Set when a condition raised an error on some rows, which then count as failing it.
  std::atomic<bool> met_error{false};

  [[nodiscard]] std::size_t element_bound() const { return database.dictionary().size(); }
  /// Throws `LimitReached` unless there is room for so many more rules, with their rows.
  void check_room(std::size_t rule_count, std::size_t width) const;
};

struct Part {
  AtomSet atoms = 0;
  /// As `Hypergraph::boundary`.
  Variables boundary;
  /// The variable in each column of the rows.
  Variables columns;
  /// Set for a single atom, whose rows are facts and may repeat a boundary tuple.
  std::optional<AtomRows> facts;
  /// Otherwise the rows are distinct, and have just the boundary as columns.
  std::vector<ElementId> cells;
  std::vector<NodeId> nodes;

  [[nodiscard]] std::size_t size() const { return nodes.size(); }
  [[nodiscard]] RowView view() const {
    return facts ? facts->view() : RowView{cells.data(), columns.size(), nodes.size()};
  }
};

/// The result of a step before equal rows are merged: a rule without a head for each row.
struct Matches {
  std::size_t width = 0;
  std::vector<ElementId> cells;
  std::vector<Rule> rules;

  [[nodiscard]] RowView view() const { return {cells.data(), width, rules.size()}; }
  /// Keeps the rows for which `test(row number)` holds.
  template <class Test>
  void keep_if(const Test& test) {
    std::size_t kept = 0;
    for (std::size_t row = 0; row < rules.size(); ++row) {
      if (!test(row)) continue;
      for (std::size_t i = 0; i < width; ++i) cells[kept * width + i] = cells[row * width + i];
      rules[kept++] = rules[row];
    }
    cells.resize(kept * width);
    rules.resize(kept);
  }
};

/// Requires at least one, and equal widths.
Matches concatenate(std::vector<Matches> pieces);

/// Collects the matches of one task, but none for a row that it has recently seen settled.
class MatchWriter {
 public:
  MatchWriter(std::size_t width, bool settles)
      : matches_{width}, settled_(settles ? std::size_t{1} << cache_bits : 0) {}

  void reserve(std::size_t count) {
    matches_.cells.reserve(count * matches_.width);
    matches_.rules.reserve(count);
  }

  void add(const ElementId* row, const Rule& rule) {
    if (!settled_.empty() && is_known_settled(row, rule)) return;
    for (std::size_t i = 0; i < matches_.width; ++i) matches_.cells.push_back(row[i]);
    matches_.rules.push_back(rule);
  }

  [[nodiscard]] std::size_t size() const { return matches_.rules.size(); }
  Matches take() && { return std::move(matches_); }

 private:
  static constexpr int cache_bits = 11;

  bool is_known_settled(const ElementId* row, const Rule& rule) {
    std::uint64_t hash = 0;
    for (std::size_t i = 0; i < matches_.width; ++i) {
      hash = (hash + raw(row[i])) * 0x9e3779b97f4a7c15;
    }
    std::uint32_t& slot = settled_[hash >> (64 - cache_bits)];
    if (slot != 0) {
      const ElementId* known = matches_.cells.data() + (slot - 1) * matches_.width;
      bool equal = true;
      for (std::size_t i = 0; i < matches_.width; ++i) equal &= known[i] == row[i];
      if (equal) return true;
    }
    if (is_settled(rule.first)) slot = static_cast<std::uint32_t>(size() + 1);
    return false;
  }

  Matches matches_;
  /// Settled matches, counted from 1, by their hash.
  std::vector<std::uint32_t> settled_;
};

TupleIndex index_part(const JoinContext& context, const Part& part, std::span<const VariableId> by);

/// The values of the first row of each group, in the given columns.
std::vector<ElementId> first_rows(RowView rows, std::span<const std::size_t> columns,
                                  const TupleIndex& index);

/// For each group a node that holds if one of its rows does, with the rules that this takes.
std::vector<NodeId> disjoin(JoinContext& context, const Part& part, const TupleIndex& index);

/// The part with one row for each boundary tuple.
Part distinct_rows(JoinContext& context, const Part& part);
/// Requires matches whose columns are the boundary of `atoms`.
Part merge_matches(JoinContext& context, AtomSet atoms, const Matches& matches);

}  // namespace certus
