// Answers that facts in no conflict settle are set aside, and semi-joins thin out the facts that
// are left. The atoms are then joined two parts at a time. A part keeps only its boundary, the
// variables that the rest of the branch still needs, and has one node for each tuple of values
// there. When only cycles are left, and even the best pair would give many more rows than it has,
// the generic join takes those parts all at once.

#include "solver/conflicts/branch_join.hpp"

#include <algorithm>
#include <string>

#include "solver/base/stage.hpp"
#include "solver/conflicts/generic_join.hpp"
#include "solver/conflicts/join_order.hpp"
#include "solver/conflicts/pair_join.hpp"
#include "solver/conflicts/row_tester.hpp"
#include "solver/conflicts/rows/semi_joins.hpp"
#include "solver/conflicts/rows/witnesses.hpp"

namespace certus {
namespace {

/// A pair on a cycle may have so many matches for each of its rows.
constexpr std::size_t tolerated_growth = 3;

class BranchJoiner {
 public:
  BranchJoiner(const Query& query, const Branch& branch, const Database& database,
               std::optional<Goal> goal, Candidates& candidates, const Budget& budget)
      : graph_(query, branch),
        context_{graph_,          database, budget, candidates.conflicts, candidates.covering,
                 goal.has_value()},
        goal_(goal) {}

  BranchMatches run() && {
    std::vector<MatchedAtom> atoms = match_atoms();
    std::optional<Matches> settled = set_aside_witnessed(atoms);
    make_parts(std::move(atoms));
    Matches matches = parts_.size() == 1 ? project(parts_[0]) : join_parts();
    if (settled) {
      std::vector<Matches> pieces;
      pieces.push_back(std::move(*settled));
      pieces.push_back(std::move(matches));
      matches = concatenate(std::move(pieces));
    }
    return {graph_.boundary(graph_.branch().atoms), std::move(matches), context_.met_error};
  }

 private:
  [[nodiscard]] std::string name_of(AtomSet atoms) const {
    const Query& query = graph_.query();
    std::string name;
    for (const std::size_t atom : atoms_in(atoms)) {
      const RelationId relation = query.atoms[atom].relation;
      name += (name.empty() ? "" : "+") + query.relations[relation].name;
      if (std::ranges::count(query.atoms, relation, &Atom::relation) > 1) {
        name += fmt::format("#{}", atom + 1);
      }
    }
    return name;
  }

  [[nodiscard]] std::vector<MatchedAtom> match_atoms() const {
    const Query& query = graph_.query();
    std::vector<MatchedAtom> atoms;
    for (const std::size_t atom : atoms_in(graph_.branch().atoms)) {
      atoms.push_back({variables_by_position(query.atoms[atom]), {query, atom, context_.database}});
      drop_compared_nulls(atoms.back());
    }
    return atoms;
  }

  /// Drops the rows of the answers that it returns.
  std::optional<Matches> set_aside_witnessed(std::span<MatchedAtom> atoms) const {
    const Branch& branch = graph_.branch();
    const Variables outputs = graph_.boundary(branch.atoms);
    if (!goal_ || outputs.size() != 1 || !branch.comparisons.empty() ||
        !branch.conditions.empty()) {
      return std::nullopt;
    }
    Stage stage("witnesses");
    const std::optional<ElementSet> values = witnessed_values(atoms, outputs[0], context_.database);
    if (!values) return std::nullopt;
    for (MatchedAtom& atom : atoms) {
      const std::size_t column = columns_of(outputs, atom.columns)[0];
      if (column == atom.columns.size()) continue;
      atom.rows.keep_if(
          [&set = *values, column](const ElementId* row) { return !set.contains(row[column]); });
    }
    Matches settled{1};
    values->append_to(settled.cells);
    settled.rules.assign(settled.cells.size(), conjoin(always, always, {}));
    stage.note("{} answers set aside", settled.cells.size());
    return settled;
  }

  void make_parts(std::vector<MatchedAtom> atoms) {
    Stage stage("semi-joins");
    const Query& query = graph_.query();
    const std::vector<std::size_t> numbers = atoms_in(graph_.branch().atoms);
    value_counts_ = reduce_by_semi_joins(atoms, query.variables.size(), context_.element_bound(),
                                         context_.budget);
    make_order_keys(atoms);
    for (std::size_t i = 0; i < atoms.size(); ++i) apply_own_tests(atoms[i], numbers[i]);
    const std::vector<Screen> screens = make_screens(atoms);
    for (std::size_t i = 0; i < atoms.size(); ++i) {
      const AtomSet own = AtomSet{1} << numbers[i];
      std::vector<NodeId> nodes = nodes_of(atoms[i], screens);
      if (stage.is_shown()) stage.note("{} {}", name_of(own), nodes.size());
      parts_.push_back({own,
                        graph_.boundary(own),
                        std::move(atoms[i].columns),
                        std::move(atoms[i].rows),
                        {},
                        std::move(nodes)});
    }
  }

  void drop_compared_nulls(MatchedAtom& atom) const {
    for (const Comparison& comparison : graph_.branch().comparisons) {
      for (const std::size_t column :
           columns_of({{comparison.left, comparison.right}}, atom.columns)) {
        if (column == atom.columns.size()) continue;
        atom.rows.keep_if([&](const ElementId* row) { return row[column] != null_element; });
      }
    }
  }

  void make_order_keys(std::span<const MatchedAtom> atoms) {
    for (const Comparison& comparison : graph_.branch().comparisons) {
      ElementSet values(context_.element_bound());
      for (const MatchedAtom& atom : atoms) {
        for (const std::size_t column :
             columns_of({{comparison.left, comparison.right}}, atom.columns)) {
          if (column < atom.columns.size()) insert_column(values, atom.rows.view(), column);
        }
      }
      context_.keys.emplace_back(values, comparison.type, context_.database.dictionary());
    }
  }

  /// Shared variables can bring a test between two atoms within one.
  void apply_own_tests(MatchedAtom& atom, std::size_t number) {
    const Tests tests = graph_.tests_within(AtomSet{1} << number);
    if (tests.empty()) return;
    const Variables variables = graph_.variables_of(tests);
    const std::vector<std::size_t> columns = columns_of(variables, atom.columns);
    const RowView rows = atom.rows.view();
    std::vector<std::uint64_t> kept((rows.count + 63) / 64);
    in_runs(rows.count, [&](std::size_t begin, std::size_t end) {
      context_.budget.check();
      RowTester tester(context_);
      for (std::size_t row = begin; row < end; ++row) {
        for (std::size_t i = 0; i < columns.size(); ++i) {
          tester.values[variables[i]] = rows[row][columns[i]];
        }
        kept[row / 64] |= std::uint64_t{tester.passes(tests)} << row % 64;
      }
    });
    atom.rows.keep(kept);
  }

  /// The only values that an output variable can have in a certain answer.
  struct Screen {
    VariableId variable{};
    ElementSet values;
  };

  [[nodiscard]] std::vector<Screen> make_screens(std::span<const MatchedAtom> atoms) const {
    std::vector<Screen> screens;
    // In a union, the repair that avoids one branch may meet another.
    if (goal_ != Goal::certain || atoms.size() < graph_.query().atoms.size()) return screens;
    for (const Expression& output : graph_.branch().outputs) {
      if (output.op != Operator::variable) continue;
      const auto variable = to_id<VariableId>(output.index);
      screens.push_back({variable, unavoidable_values(atoms, variable, context_.database)});
    }
    return screens;
  }

  /// Only two atoms of one relation can ask for two facts of one block.
  [[nodiscard]] bool can_clash(const MatchedAtom& atom) const {
    if (atom.rows.view().count == 0) return false;
    const RelationId relation = context_.database.relation_of(atom.rows.fact(0));
    return std::ranges::count(atoms_in(graph_.branch().atoms), relation, [&](std::size_t other) {
             return graph_.query().atoms[other].relation;
           }) > 1;
  }

  [[nodiscard]] std::vector<NodeId> nodes_of(const MatchedAtom& atom,
                                             std::span<const Screen> screens) const {
    const RowView rows = atom.rows.view();
    std::vector<NodeId> nodes(rows.count, always);
    if (goal_ == Goal::possible && !can_clash(atom)) return nodes;
    const Blocks& blocks = context_.database.blocks();
    in_runs(rows.count, [&](std::size_t begin, std::size_t end) {
      for (std::size_t row = begin; row < end; ++row) {
        const FactId fact = atom.rows.fact(row);
        if (!goal_ || !blocks.is_alone(fact)) nodes[row] = node_of(fact);
      }
      for (const Screen& screen : screens) {
        const std::size_t column = columns_of({&screen.variable, 1}, atom.columns)[0];
        if (column == atom.columns.size()) continue;
        for (std::size_t row = begin; row < end; ++row) {
          if (!screen.values.contains(rows[row][column])) nodes[row] = refuted;
        }
      }
    });
    return nodes;
  }

  Matches project(const Part& part) {
    const ShapeId shape = context_.conflicts.shapes.add({part.atoms, 0});
    const std::vector<std::size_t> columns = columns_of(part.boundary, part.columns);
    const RowView rows = part.view();
    std::vector<Matches> pieces(rows.count / run_length + 1, Matches{columns.size()});
    in_runs(rows.count, [&](std::size_t begin, std::size_t end) {
      MatchWriter writer(columns.size(), context_.settles);
      writer.reserve(end - begin);
      std::vector<ElementId> values(columns.size());
      for (std::size_t row = begin; row < end; ++row) {
        for (std::size_t i = 0; i < columns.size(); ++i) values[i] = rows[row][columns[i]];
        writer.add(values.data(), {query_holds, part.nodes[row], no_node, shape});
      }
      pieces[begin / run_length] = std::move(writer).take();
    });
    return concatenate(std::move(pieces));
  }

  Matches join_parts() {
    while (true) {
      Stage stage("join");
      const Merge merge = cheapest_merge(graph_, parts_, value_counts_);
      std::vector<std::size_t> members{merge.outer, merge.inner};
      std::optional<Matches> matches = join_pair(merge, stage);
      if (!matches) members = connected_parts(parts_, merge.outer);
      std::ranges::sort(members, std::greater());
      std::vector<Part> joined;
      AtomSet atoms = 0;
      for (const std::size_t member : members) {
        atoms |= parts_[member].atoms;
        if (!matches) joined.insert(joined.begin(), std::move(parts_[member]));
        parts_.erase(parts_.begin() + static_cast<std::ptrdiff_t>(member));
      }
      if (!matches) matches = join_cycles(joined, stage);
      stage.note("{} matches", matches->rules.size());
      if (parts_.empty()) return std::move(*matches);
      parts_.push_back(merge_matches(context_, atoms, *matches));
    }
  }

  /// Gives up on a pair that lies on a cycle and grows too much.
  std::optional<Matches> join_pair(const Merge& merge, Stage& stage) {
    const Part& outer = parts_[merge.outer];
    const Part& inner = parts_[merge.inner];
    PairJoin join(context_, outer, inner);
    if (merge.kind == MergeKind::cycle &&
        join.pair_count() > tolerated_growth * (outer.size() + inner.size())) {
      return std::nullopt;
    }
    if (stage.is_shown()) {
      stage.note("{} ({} rows) with {} ({} rows){}", name_of(outer.atoms), outer.size(),
                 name_of(inner.atoms), inner.size(), join.uses_chains() ? " by chains" : "");
    }
    return std::move(join).run(parts_);
  }

  Matches join_cycles(std::span<const Part> parts, Stage& stage) {
    const Variables order = variable_order(graph_, parts);
    if (stage.is_shown()) {
      std::string variables;
      for (const VariableId variable : order) variables += ' ' + graph_.query().variables[variable];
      for (const Part& part : parts) stage.note("{} ({} rows)", name_of(part.atoms), part.size());
      stage.note("all at once in the order{}", variables);
    }
    return generic_join(context_, parts, order);
  }

  Hypergraph graph_;
  JoinContext context_;
  std::optional<Goal> goal_;
  IdVector<VariableId, std::size_t> value_counts_;
  std::vector<Part> parts_;
};

}  // namespace

BranchMatches join_branch(const Query& query, const Branch& branch, const Database& database,
                          std::optional<Goal> goal, Candidates& candidates, const Budget& budget) {
  return BranchJoiner(query, branch, database, goal, candidates, budget).run();
}

}  // namespace certus
