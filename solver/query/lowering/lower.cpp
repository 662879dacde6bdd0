// A branch becomes atoms in three steps. Each expression on one alias whose value the join needs is
// a "cell" of that alias, and equalities merge cells into classes, which will be the variables.
// What is left of the conditions on one alias is that atom's filter. Only when all branches have
// added their filters and cells to the tables' projections is the arity known, and the atoms are
// laid out.

#include "solver/query/lowering/lower.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <set>

#include "solver/base/assert.hpp"
#include "solver/base/stage.hpp"
#include "solver/files/limits.hpp"
#include "solver/model/union.hpp"
#include "solver/query/atoms/scanner.hpp"
#include "solver/query/lowering/branches.hpp"

namespace certus {
namespace {

struct LoweredCell {
  AliasId alias{};
  /// Under alias 0.
  Expression expression;
  /// The first cell of its class.
  std::size_t leader = 0;
  /// In the key, or else among the projection's values.
  bool is_in_key = false;
  std::size_t place = 0;
};

AliasId first_alias_of(const Expression& expression) {
  const std::uint64_t aliases = aliases_of(expression);
  return to_id<AliasId>(aliases == 0 ? 0 : std::countr_zero(aliases));
}

Expression under_alias_zero(Expression expression) {
  for_each_input(expression, [](Expression& input) { input.alias = {}; });
  return expression;
}

Expression wrapped(Operator op, const Type& type, Expression operand) {
  Expression outer{.op = op, .type = type};
  outer.operands.push_back(std::move(operand));
  return outer;
}

/// Widening an integer leaves its canonical spelling as it is.
const Expression& without_widening(const Expression& expression) {
  const bool widens = expression.op == Operator::cast && expression.operands[0].type.is_integer() &&
                      expression.type.is_number() && expression.type.length == 0 &&
                      expression.type.kind >= expression.operands[0].type.kind;
  return widens ? without_widening(expression.operands[0]) : expression;
}

/// One branch, whose variables are still the numbers of cells.
class BranchPlan {
 public:
  explicit BranchPlan(const Select& select)
      : aliases(select.aliases), filters(select.aliases.size()) {
    std::vector<Expression> inequalities;
    for (const Expression& conjunct : select.conjuncts) {
      if (std::popcount(aliases_of(conjunct)) <= 1) {
        filters[first_alias_of(conjunct)].push_back(under_alias_zero(conjunct));
      } else if (!compares_two_aliases(conjunct)) {
        branch.conditions.push_back(over_cells(conjunct));
      } else if (Expression comparison = normalised(conjunct); comparison.op == Operator::equal) {
        const std::size_t left = cell_of(comparison.operands[0]);
        merge(left, cell_of(comparison.operands[1]));
      } else {
        inequalities.push_back(std::move(comparison));
      }
    }
    for (const Expression& inequality : inequalities) add_inequality(inequality);
    for (const Expression& output : select.outputs) {
      const bool is_cell = std::popcount(aliases_of(output)) <= 1;
      branch.outputs.push_back(is_cell ? variable_for(output) : over_cells(output));
    }
  }

  IdVector<AliasId, Alias> aliases;
  IdVector<AliasId, std::vector<Expression>> filters;
  /// Where each alias's filter stands in its projection.
  IdVector<AliasId, std::optional<std::size_t>> filter_places;
  std::vector<LoweredCell> cells;
  Branch branch;

 private:
  /// With `equal`, `not_equal`, `less` or `less_equal`.
  static Expression normalised(Expression comparison) {
    if (comparison.op == Operator::greater || comparison.op == Operator::greater_equal) {
      comparison.op = comparison.op == Operator::greater ? Operator::less : Operator::less_equal;
      std::swap(comparison.operands[0], comparison.operands[1]);
    } else if (comparison.op == Operator::distinct || comparison.op == Operator::not_distinct) {
      comparison.op = comparison.op == Operator::distinct ? Operator::not_equal : Operator::equal;
      for (Expression& side : comparison.operands) {
        side = wrapped(Operator::identity, {TypeKind::text}, without_widening(side));
      }
    }
    return comparison;
  }

  [[nodiscard]] std::optional<std::size_t> find_cell(const Expression& expression) const {
    const AliasId alias = first_alias_of(expression);
    const Expression wanted = under_alias_zero(without_widening(expression));
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (cells[i].alias == alias && cells[i].expression == wanted) return i;
    }
    return std::nullopt;
  }

  std::size_t cell_of(const Expression& expression) {
    if (const auto known = find_cell(expression)) return *known;
    if (cells.size() == max_arity) throw InputError(large_arity_cause());
    cells.push_back(
        {first_alias_of(expression), under_alias_zero(without_widening(expression)), cells.size()});
    return cells.size() - 1;
  }

  void merge(std::size_t first, std::size_t second) {
    const std::size_t kept = std::min(cells[first].leader, cells[second].leader);
    const std::size_t dropped = std::max(cells[first].leader, cells[second].leader);
    for (LoweredCell& cell : cells) {
      if (cell.leader == dropped) cell.leader = kept;
    }
  }

  Expression variable_for(const Expression& expression) {
    return {.op = Operator::variable, .type = expression.type, .index = cell_of(expression)};
  }

  /// The largest parts on one alias become cells. A part that raises an error is then NULL, which
  /// changes the whole only where the whole raises it too.
  /// Under `error_of` that is the point, so there only columns are cells.
  Expression over_cells(const Expression& expression, bool must_keep_errors = false) {
    const int alias_count = std::popcount(aliases_of(expression));
    if (alias_count == 0) return expression;
    const Type& type = expression.type;
    if (alias_count == 1 && (expression.is_input() || !must_keep_errors)) {
      // The canonical spelling forgets the scale of a number and the months of an interval.
      const bool loses_form =
          (type.kind == TypeKind::decimal && !type.scale) || type.kind == TypeKind::interval;
      if (!loses_form) return variable_for(expression);
      return wrapped(Operator::cast, type,
                     variable_for(wrapped(Operator::cast, {TypeKind::text}, expression)));
    }
    Expression result{.op = expression.op, .type = type, .function = expression.function};
    for (const Expression& operand : expression.operands) {
      result.operands.push_back(
          over_cells(operand, must_keep_errors || expression.op == Operator::error_of));
    }
    return result;
  }

  /// What `alias` computes that the joins make equal to `side`.
  [[nodiscard]] std::optional<Expression> equal_on(AliasId alias, const Expression& side) const {
    if (first_alias_of(side) == alias) return under_alias_zero(side);
    const auto cell = find_cell(side);
    for (const LoweredCell& other : cells) {
      if (cell && other.alias == alias && other.leader == cells[*cell].leader)
        return other.expression;
    }
    return std::nullopt;
  }

  void add_inequality(const Expression& inequality) {
    const Expression& left = inequality.operands[0];
    const Expression& right = inequality.operands[1];
    for (const AliasId alias : aliases.ids()) {
      const auto first = equal_on(alias, left);
      const auto second = equal_on(alias, right);
      if (!first || !second) continue;
      filters[alias].push_back({inequality.op, inequality.type, {*first, *second}});
      return;
    }
    branch.comparisons.push_back({to_id<VariableId>(cell_of(left)), inequality.op,
                                  to_id<VariableId>(cell_of(right)),
                                  Type{std::max(left.type.kind, right.type.kind)}});
  }
};

void add_to_projections(BranchPlan& plan, IdVector<RelationId, Projection>& projections) {
  const auto projection_of = [&](AliasId alias) -> Projection& {
    return projections[RelationId{raw(plan.aliases[alias].table)}];
  };
  for (const AliasId alias : plan.aliases.ids()) {
    Projection& projection = projection_of(alias);
    if (plan.filters[alias].empty()) {
      projection.has_unfiltered_atom = true;
      plan.filter_places.add(std::nullopt);
      continue;
    }
    const auto known = std::ranges::find(projection.filters, plan.filters[alias]);
    plan.filter_places.add(static_cast<std::size_t>(known - projection.filters.begin()));
    if (known == projection.filters.end()) projection.filters.push_back(plan.filters[alias]);
  }
  for (LoweredCell& cell : plan.cells) {
    Projection& projection = projection_of(cell.alias);
    cell.place = std::ranges::find(projection.key, cell.expression.index) - projection.key.begin();
    cell.is_in_key = cell.expression.op == Operator::column && cell.place < projection.key.size();
    if (cell.is_in_key) continue;
    const auto filter = plan.filter_places[cell.alias];
    const std::uint64_t mask = filter ? std::uint64_t{1} << *filter : 0;
    auto& values = projection.values;
    cell.place =
        std::ranges::find(values, cell.expression, &Projection::ComputedColumn::expression) -
        values.begin();
    if (cell.place == values.size()) values.push_back({cell.expression, mask});
    std::uint64_t& filters = values[cell.place].filters;
    filters = mask == 0 || filters == 0 ? 0 : filters | mask;
  }
}

/// A word that no other variable of the query has.
std::string variable_name(const LoweredCell& cell, const Table& table,
                          std::set<std::string>& taken) {
  std::string stem =
      cell.expression.op == Operator::column ? table.columns[cell.expression.index].name : "";
  if (!is_word(stem) || number_length(stem) > 0 || stem == "_") stem = "v";
  std::string name = stem;
  for (std::size_t number = 2; !taken.insert(name).second; ++number)
    name = stem + std::to_string(number);
  return name;
}

/// Appends the plan's atoms to the query, and returns its branch in the query's variables.
Branch lay_out(BranchPlan plan, LoweredQuery& lowered, std::set<std::string>& names) {
  Query& query = lowered.query;
  std::map<std::size_t, VariableId> variables;
  for (const AliasId alias : plan.aliases.ids()) {
    const TableId table = plan.aliases[alias].table;
    const Projection& projection = lowered.projections[RelationId{raw(table)}];
    const std::size_t first_value = projection.key.size() + projection.filters.size();
    std::vector<const LoweredCell*> cells(projection.arity());
    for (const LoweredCell& cell : plan.cells) {
      if (cell.alias == alias) cells[cell.place + (cell.is_in_key ? 0 : first_value)] = &cell;
    }
    Atom atom{.relation = RelationId{raw(table)}};
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (const auto filter = plan.filter_places[alias];
          filter && i == projection.key.size() + *filter) {
        atom.terms.emplace_back(Constant{std::string(passed_text)});
      } else if (cells[i] == nullptr) {
        atom.terms.emplace_back(query.variables.add("_"));
      } else {
        const auto [known, is_new] = variables.emplace(cells[i]->leader, VariableId{});
        if (is_new) {
          known->second =
              query.variables.add(variable_name(*cells[i], query.question->tables[table], names));
        }
        atom.terms.emplace_back(known->second);
      }
    }
    CERTUS_ASSERT(query.atoms.size() < max_atoms);
    plan.branch.atoms |= AtomSet{1} << query.atoms.size();
    query.atoms.push_back(std::move(atom));
  }
  const auto variable_of = [&](std::size_t cell) { return variables.at(plan.cells[cell].leader); };
  for (Comparison& comparison : plan.branch.comparisons) {
    comparison.left = variable_of(raw(comparison.left));
    comparison.right = variable_of(raw(comparison.right));
  }
  for (auto* expressions : {&plan.branch.outputs, &plan.branch.conditions}) {
    for (Expression& expression : *expressions) {
      for_each_input(expression,
                     [&](Expression& input) { input.index = raw(variable_of(input.index)); });
    }
  }
  return std::move(plan.branch);
}

}  // namespace

LoweredQuery lower(Question question) {
  Stage stage("lower");
  LoweredQuery lowered;
  Query& query = lowered.query;
  query.question = std::make_shared<const Question>(std::move(question));
  const Question& asked = *query.question;
  for (const Table& table : asked.tables) {
    lowered.projections.add({.key = table.key.value_or(std::vector<std::size_t>())});
  }
  std::vector<BranchPlan> plans;
  for (const Select& select : branches_of(asked)) {
    add_to_projections(plans.emplace_back(select), lowered.projections);
  }
  for (const TableId id : asked.tables.ids()) {
    const Projection& projection = lowered.projections[RelationId{raw(id)}];
    if (projection.arity() > max_arity) throw InputError(large_arity_cause());
    const Table& table = asked.tables[id];
    query.relations.add({table.name, projection.arity(),
                         table.is_trusted() ? projection.arity() : projection.key.size()});
  }

  Union all;
  std::set<std::string> names;
  for (BranchPlan& plan : plans) all.branches.push_back(lay_out(std::move(plan), lowered, names));
  const Branch& first = all.branches.front();
  for (const Expression& output : first.outputs)
    query.head.push_back(to_id<VariableId>(output.index));
  stage.note("{} atoms in {} branches", query.atoms.size(), all.branches.size());
  const bool is_plain =
      all.branches.size() == 1 && first.comparisons.empty() && first.conditions.empty() &&
      std::ranges::all_of(first.outputs, &Expression::is_input) && !asked.has_aggregates();
  if (!is_plain) query.as_union = std::make_shared<const Union>(std::move(all));
  return lowered;
}

}  // namespace certus
