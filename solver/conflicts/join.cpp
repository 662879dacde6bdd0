// Joins the atoms two parts at a time. A part keeps only its boundary, the variables that the rest
// of the query or its head still needs, and has one node for each tuple of values there. Taking
// first the parts whose shared boundary lies within one neighbour follows a join tree.

#include "solver/conflicts/join.hpp"

#include <algorithm>
#include <optional>

#include "solver/conflicts/join_groups.hpp"

namespace certus {
namespace {

using Variables = std::vector<VariableId>;

bool has_variable(std::span<const VariableId> variables, VariableId variable) {
  return std::ranges::find(variables, variable) != variables.end();
}

struct Part {
  AtomSet atoms = 0;
  Variables boundary;
  /// The variable in each column of the rows.
  Variables columns;
  /// Set for a single atom, whose rows are facts and may repeat a boundary tuple.
  std::optional<AtomRows> facts;
  /// Otherwise each row is a helper.
  std::vector<ElementId> cells;
  std::size_t count = 0;
  std::size_t first_helper = 0;

  [[nodiscard]] RowView view() const {
    return facts ? facts->view() : RowView{cells.data(), columns.size(), count};
  }
  [[nodiscard]] NodeId node(std::size_t row) const {
    return facts ? node_of(facts->fact(row)) : to_id<NodeId>(first_helper + row);
  }
};

/// A row of a part that stands for all with its boundary tuple.
struct Representative {
  std::uint32_t row = 0;
  NodeId node = no_node;
};

/// Compared field by field; the least is merged next.
struct MergeCost {
  bool is_product = false;
  std::size_t new_join_variables = 0;
  std::size_t new_head_variables = 0;
  std::size_t inner_rows = 0;
  std::size_t outer = 0;
  std::size_t inner = 0;

  auto operator<=>(const MergeCost&) const = default;
};

class Joiner {
 public:
  Joiner(const Query& query, const Database& database, const Budget& budget)
      : query_(query), element_bound_(database.dictionary().size()), budget_(budget) {
    conflicts_.blocks = database.shared_blocks();
    conflicts_.node_count = database.fact_count();
    conflicts_.rules.reserve(database.fact_count());
    for (std::size_t atom = 0; atom < query.atoms.size(); ++atom) {
      atom_variables_.push_back(variables_by_position(query.atoms[atom]));
    }
    for (std::size_t atom = 0; atom < query.atoms.size(); ++atom) {
      const AtomSet atoms = AtomSet{1} << atom;
      parts_.push_back({atoms, boundary_of(atoms, atom_variables_[atom]), atom_variables_[atom],
                        AtomRows(query, atom, database)});
    }
  }

  /// The rows of the result are the answers; for a Boolean query its rules make the query hold.
  Candidates run() && {
    if (parts_.size() == 1) parts_[0] = close_atom(parts_[0]);
    while (parts_.size() > 1) {
      budget_.report("joining", query_.atoms.size() - parts_.size(), query_.atoms.size() - 1);
      const auto [outer, inner] = cheapest_pair();
      parts_[outer] = merge(parts_[outer], parts_[inner]);
      parts_.erase(parts_.begin() + static_cast<std::ptrdiff_t>(inner));
    }
    Part& all = parts_[0];
    return {std::move(conflicts_), all.count, query_.head.size(), std::move(all.cells)};
  }

 private:
  [[nodiscard]] Variables boundary_of(AtomSet atoms, std::span<const VariableId> among) const {
    Variables boundary;
    for (const VariableId variable : among) {
      if (variable == no_id<VariableId> || has_variable(boundary, variable)) continue;
      bool needed = has_variable(query_.head, variable);
      for (std::size_t atom = 0; atom < atom_variables_.size() && !needed; ++atom) {
        needed = (atoms >> atom & 1) == 0 && has_variable(atom_variables_[atom], variable);
      }
      if (needed) boundary.push_back(variable);
    }
    return boundary;
  }

  [[nodiscard]] Variables merged_boundary(const Part& outer, const Part& inner) const {
    Variables both = outer.boundary;
    both.insert(both.end(), inner.boundary.begin(), inner.boundary.end());
    return boundary_of(outer.atoms | inner.atoms, both);
  }

  /// The inner part should bring few new variables: with none, each outer row gives one rule.
  [[nodiscard]] std::pair<std::size_t, std::size_t> cheapest_pair() const {
    std::optional<MergeCost> best;
    for (std::size_t outer = 0; outer < parts_.size(); ++outer) {
      for (std::size_t inner = 0; inner < parts_.size(); ++inner) {
        if (inner == outer) continue;
        std::size_t joining = 0;
        std::size_t in_head = 0;
        for (const VariableId variable : parts_[inner].boundary) {
          if (has_variable(parts_[outer].boundary, variable)) continue;
          ++(is_in_third_part(variable, outer, inner) ? joining : in_head);
        }
        const std::size_t brought = joining + in_head;
        const bool is_product = brought > 0 && brought == parts_[inner].boundary.size();
        const MergeCost cost{is_product, joining, in_head, parts_[inner].view().count,
                             outer,      inner};
        if (!best || cost < *best) best = cost;
      }
    }
    return {best->outer, best->inner};
  }

  [[nodiscard]] bool is_in_third_part(VariableId variable, std::size_t outer,
                                      std::size_t inner) const {
    for (std::size_t part = 0; part < parts_.size(); ++part) {
      if (part != outer && part != inner && has_variable(parts_[part].boundary, variable)) {
        return true;
      }
    }
    return false;
  }

  [[nodiscard]] TupleIndex index(const Part& part, std::span<const VariableId> by) const {
    return {part.view(), columns_of(by, part.columns), element_bound_, budget_};
  }

  /// One for each group of `by_boundary`; facts that share a group get a helper.
  std::vector<Representative> represent(const Part& part, const TupleIndex& by_boundary) {
    std::vector<Representative> representatives(by_boundary.size());
    const ShapeId shape = conflicts_.shapes.add({part.atoms, 0});
    for (std::uint32_t row = 0; row < by_boundary.groups().size(); ++row) {
      Representative& known = representatives[raw(by_boundary.groups()[row])];
      if (known.node == no_node) {
        known = {row, part.node(row)};
        continue;
      }
      if (conflicts_.is_fact(known.node)) {
        const auto helper = to_id<NodeId>(conflicts_.node_count++);
        conflicts_.rules.push_back({helper, known.node, no_node, shape});
        known.node = helper;
      }
      conflicts_.rules.push_back({known.node, part.node(row), no_node, shape});
    }
    return representatives;
  }

  /// The result of a merge while it is built: a row of `cells` for each new rule.
  struct Output {
    Part part;
    std::size_t first_rule = 0;
    ShapeId shape{};
    /// Pairs of a column of the result and a column of the outer, or inner, part.
    std::vector<std::pair<std::size_t, std::size_t>> from_outer;
    std::vector<std::pair<std::size_t, std::size_t>> from_inner;
  };

  Output begin_output(const Part& outer, const Part& inner) {
    Output output{{outer.atoms | inner.atoms, merged_boundary(outer, inner)},
                  conflicts_.rules.size(),
                  conflicts_.shapes.add({outer.atoms, inner.atoms})};
    Part& part = output.part;
    part.columns = parts_.size() <= 2 ? query_.head : part.boundary;
    for (std::size_t column = 0; column < part.columns.size(); ++column) {
      const bool is_outer = has_variable(outer.columns, part.columns[column]);
      (is_outer ? output.from_outer : output.from_inner)
          .emplace_back(column, columns_of({&part.columns[column], 1},
                                           (is_outer ? outer : inner).columns)[0]);
    }
    return output;
  }

  void reserve(Output& output, std::size_t rule_count) {
    const std::size_t width = output.part.columns.size();
    const std::size_t total = conflicts_.rules.size() + rule_count;
    check_node_count(total);
    budget_.check_memory(total * sizeof(Rule) + rule_count * (width * sizeof(ElementId) + 20),
                         "the join of the query's atoms");
    conflicts_.rules.reserve(total);
    output.part.cells.resize(rule_count * width);
  }

  void emit(Output& output, NodeId first, const ElementId* outer_row, NodeId second,
            const ElementId* inner_row) {
    Part& part = output.part;
    ElementId* row = part.cells.data() + part.count++ * part.columns.size();
    for (const auto& [to, from] : output.from_outer) row[to] = outer_row[from];
    for (const auto& [to, from] : output.from_inner) row[to] = inner_row[from];
    conflicts_.rules.push_back({query_holds, first, second, output.shape});
  }

  /// Gives rules with equal rows the same helper as their head, and keeps one row for it.
  Part finish(Output output) {
    Part& part = output.part;
    if (parts_.size() <= 2 && query_.is_boolean()) return std::move(part);
    const TupleIndex distinct = index(part, part.boundary);
    part.first_helper = conflicts_.node_count;
    check_node_count(conflicts_.node_count += distinct.size());
    for (std::size_t row = 0; row < part.count; ++row) {
      conflicts_.rules[to_id<RuleId>(output.first_rule + row)].head =
          part.node(raw(distinct.groups()[row]));
    }
    const std::size_t width = part.columns.size();
    part.count = distinct.size();
    for (const GroupId group : IdRange<GroupId>(part.count)) {
      const std::size_t row = distinct.first_row(group);
      for (std::size_t i = 0; i < width; ++i) {
        part.cells[raw(group) * width + i] = part.cells[row * width + i];
      }
    }
    part.cells.resize(part.count * width);
    return std::move(part);
  }

  Part close_atom(const Part& atom) {
    const RowView rows = atom.view();
    Output output = begin_output(atom, Part{});
    reserve(output, rows.count);
    for (std::size_t row = 0; row < rows.count; ++row) {
      emit(output, atom.node(row), rows[row], no_node, rows[row]);
    }
    return finish(std::move(output));
  }

  Part merge(const Part& outer, const Part& inner) {
    Variables shared;
    for (const VariableId variable : inner.boundary) {
      if (has_variable(outer.boundary, variable)) shared.push_back(variable);
    }
    return finish(shared.size() == inner.boundary.size() ? semi_join(outer, inner)
                                                         : full_join(outer, inner, shared));
  }

  Output semi_join(const Part& outer, const Part& inner) {
    const RowView rows = outer.view();
    std::vector<Representative> partners;
    std::vector<GroupId> found;
    {
      const TupleIndex by_boundary = index(inner, inner.boundary);
      partners = represent(inner, by_boundary);
      found = by_boundary.find(rows, columns_of(inner.boundary, outer.columns), budget_);
    }
    Output output = begin_output(outer, inner);
    reserve(output, found.size() - std::ranges::count(found, no_id<GroupId>));
    for (std::size_t row = 0; row < rows.count; ++row) {
      if (found[row] == no_id<GroupId>) continue;
      emit(output, outer.node(row), rows[row], partners[raw(found[row])].node, rows[row]);
    }
    return output;
  }

  Output full_join(const Part& outer, const Part& inner, std::span<const VariableId> shared) {
    const auto outer_rows = represent(outer, index(outer, outer.boundary));
    const auto inner_rows = represent(inner, index(inner, inner.boundary));
    const TupleIndex by_shared = index(inner, shared);
    const auto partners =
        Jagged<GroupId, Representative>::gather(by_shared.size(), [&](const auto& add) {
          for (const Representative& row : inner_rows) add(by_shared.groups()[row.row], row);
        });
    const RowView outer_view = outer.view();
    const RowView inner_view = inner.view();
    const auto found = by_shared.find(outer_view, columns_of(shared, outer.columns), budget_);
    const auto partners_of = [&](const Representative& row) {
      return found[row.row] == no_id<GroupId> ? std::span<const Representative>()
                                              : partners[found[row.row]];
    };
    std::size_t rule_count = 0;
    for (const Representative& row : outer_rows) rule_count += partners_of(row).size();
    Output output = begin_output(outer, inner);
    reserve(output, rule_count);
    Ticker ticker(budget_);
    for (const Representative& a : outer_rows) {
      for (const Representative& b : partners_of(a)) {
        ticker.tick();
        emit(output, a.node, outer_view[a.row], b.node, inner_view[b.row]);
      }
    }
    return output;
  }

  const Query& query_;
  std::size_t element_bound_;
  const Budget& budget_;
  std::vector<Variables> atom_variables_;
  std::vector<Part> parts_;
  Conflicts conflicts_;
};

Conflicts with_dense_helpers(Conflicts conflicts) {
  const std::size_t fact_count = conflicts.blocks->fact_count();
  std::vector<NodeId> renamed(conflicts.node_count - fact_count, no_node);
  conflicts.node_count = fact_count;
  for (Rule& rule : conflicts.rules) {
    for (NodeId* node : {&rule.head, &rule.first}) {
      if (*node == no_node || conflicts.is_fact(*node)) continue;
      NodeId& name = renamed[raw(*node) - fact_count];
      if (name == no_node) name = to_id<NodeId>(conflicts.node_count++);
      *node = name;
    }
  }
  return conflicts;
}

}  // namespace

Conflicts find_conflicts(const Query& query, const Database& database, const Budget& budget) {
  if (query.atoms.size() != 2) return Joiner(query, database, budget).run().conflicts;
  return with_dense_helpers(all_conflicts(group_facts(query, database, budget)));
}

Candidates find_candidates(const Query& query, const Database& database, const Budget& budget) {
  return Joiner(query, database, budget).run();
}

}  // namespace certus
