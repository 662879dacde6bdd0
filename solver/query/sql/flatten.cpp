// Under set semantics nothing needs a subquery: a derived table's columns are expressions over its
// tables, EXISTS and IN add their tables to the join, and INTERSECT joins its arms on all columns.
// A CTE is flattened anew for each use.

#include "solver/query/sql/flatten.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "solver/files/utf8.hpp"
#include "solver/query/schema/names.hpp"

namespace certus::sql {
namespace {

/// Whether the value is the same in all rows of a group.
bool follows_from_groups(const Expression& value, std::span<const Typed> groups,
                         QuestionBuilder& builder) {
  const auto is_group = [&](const Expression& candidate) {
    return std::ranges::count(groups, candidate, &Typed::expression) > 0;
  };
  if (is_group(value)) return true;
  if (value.op == Operator::column) {
    const auto& key = builder.table_of(value.alias).key;
    return key && std::ranges::all_of(*key, [&](std::size_t index) {
             return is_group(builder.column(value.alias, index, 0).expression);
           });
  }
  return std::ranges::all_of(value.operands, [&](const Expression& operand) {
    return follows_from_groups(operand, groups, builder);
  });
}

}  // namespace

/// One step of the recursion, which a chain of CTEs can make deeper than the text is.
class Flattener::Level {
 public:
  Level(Flattener& flattener, std::size_t position) : depth_(flattener.depth_) {
    flattener.typing_.charge(1, position);
    if (depth_ == max_nesting) flattener.typing_.fail(position, deep_nesting_cause());
    ++depth_;
  }
  Level(const Level&) = delete;
  Level& operator=(const Level&) = delete;
  ~Level() { --depth_; }

 private:
  std::size_t& depth_;
};

std::size_t Flattener::choose(std::size_t count) {
  if (is_trial_ || count == 1) return 0;
  if (next_choice_ == choices_.size()) choices_.push_back({0, count});
  return choices_[next_choice_++].taken;
}

bool Flattener::next_choices() {
  next_choice_ = 0;
  while (!choices_.empty() && ++choices_.back().taken == choices_.back().count) choices_.pop_back();
  return !choices_.empty();
}

void Flattener::refuse_when_counting(std::size_t position, std::string_view what) const {
  if (counts_rows_)
    typing_.fail(position, fmt::format("{} is not supported under an aggregate", what));
}

std::vector<NamedValue> Flattener::add_query(const Select& query, const Scope* outer,
                                             bool needs_columns) {
  const Level level(*this, query.position);
  if (query.kind != Select::Kind::simple) return add_arms(query, outer);
  if (multiplies_ && (query.is_distinct || !query.groups.empty())) {
    refuse_when_counting(query.position, "a subquery with DISTINCT or GROUP BY");
  }
  const Scope scope = add_source(query, outer);
  std::vector<NamedValue> columns;
  for (const Target& target : query.targets) {
    if (!needs_columns && target.value.kind == Node::Kind::star && query.groups.empty()) continue;
    for (NamedValue& column : bind_target(target, scope)) columns.push_back(std::move(column));
  }
  // An aggregate there would turn the whole select into one row.
  for (const Ordering& ordering : query.order) {
    if (const Node* aggregate = ordering.value.find(Node::Kind::aggregate))
      expressions.bind(*aggregate, scope);
  }
  if (!query.groups.empty()) {
    std::vector<Typed> values;
    values.reserve(columns.size());
    for (const NamedValue& column : columns)
      values.push_back(expressions.use(column.value, column.value.position));
    bind_groups(query, scope, columns, values);
  }
  return columns;
}

Scope Flattener::add_source(const Select& query, const Scope* outer) {
  for (const auto& common : query.with) common_scopes_[common.get()] = outer;
  Scope scope{outer};
  for (const FromItem& item : query.from) {
    Scope added = add_from(item, outer, scope);
    append_scope(scope, std::move(added), item.position);
  }
  if (query.where) add_condition(*query.where, scope);
  return scope;
}

std::vector<NamedValue> Flattener::bind_target(const Target& target, const Scope& scope) {
  const Node& value = target.value;
  if (value.kind == Node::Kind::star) return expressions.expand_star(value, scope);
  NamedValue column{target.name, expressions.bind(value, scope)};
  if (column.name.empty()) column.name = expressions.column(value, scope).name;
  std::vector<NamedValue> columns;
  columns.push_back(std::move(column));
  return columns;
}

std::vector<Typed> Flattener::bind_groups(const Select& query, const Scope& scope,
                                          std::span<const NamedValue> columns,
                                          std::span<const Typed> plain) {
  std::vector<std::string> names;
  for (const NamedValue& column : columns) names.push_back(column.name);
  std::vector<Typed> groups;
  for (const Node& group : query.groups) {
    std::optional<std::size_t> place;
    if (group.kind == Node::Kind::number) {
      for (std::size_t i = 0; i < columns.size(); ++i) {
        if (group.text == std::to_string(i + 1)) place = i;
      }
      if (!place) typing_.fail(group.position, "the select list has no column with this number");
    } else if (group.kind == Node::Kind::column && group.path.size() == 1 &&
               (!scope.open_tables.empty() ||
                !expressions.find_column(scope, group.path[0], group.position))) {
      place = find_name(names, group.path[0]);
    }
    if (place && columns[*place].name.empty())
      typing_.fail(group.position, "an aggregate cannot be grouped by");
    groups.push_back(place ? expressions.use(columns[*place].value, group.position)
                           : expressions.bind(group, scope));
  }
  for (const Typed& value : plain) {
    typing_.charge(value.size * groups.size() / 16, value.position);
    if (follows_from_groups(value.expression, groups, builder_)) continue;
    typing_.fail(value.position, "this column must stand in GROUP BY, or in an aggregate");
  }
  return groups;
}

std::vector<NamedValue> Flattener::add_arms(const Select& query, const Scope* outer) {
  const bool is_union = query.kind == Select::Kind::union_of_arms;
  if (multiplies_ && (query.is_distinct || !is_union)) {
    refuse_when_counting(query.position, is_union ? "UNION without ALL" : "INTERSECT");
  }
  if (!multiplies_ && is_union) refuse_when_counting(query.position, "UNION within EXISTS or IN");
  for (const auto& common : query.with) common_scopes_[common.get()] = outer;
  if (is_union) return add_arm(query, choose(2), outer);
  std::vector<NamedValue> left = add_arm(query, 0, outer);
  std::vector<NamedValue> right = add_arm(query, 1, outer);
  for (std::size_t i = 0; i < left.size(); ++i) {
    builder_.add_condition(typing_.compare(Operator::not_distinct, typing_.copy(left[i].value),
                                           std::move(right[i].value), query.position));
  }
  return left;
}

std::vector<NamedValue> Flattener::add_arm(const Select& query, std::size_t arm,
                                           const Scope* outer) {
  const std::vector<NamedValue>& common = arm_columns(query, outer);
  std::vector<NamedValue> columns = add_query(query.arms[arm], outer);
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const Typed& value = columns[i].value;
    columns[i] = {common[i].name, typing_.convert(expressions.use(value, value.position),
                                                  common[i].value.type(), "UNION")};
  }
  return columns;
}

const std::vector<NamedValue>& Flattener::arm_columns(const Select& query, const Scope* outer) {
  if (const auto known = arm_columns_.find(&query); known != arm_columns_.end())
    return known->second;
  const std::string_view what = query.kind == Select::Kind::union_of_arms ? "UNION" : "INTERSECT";
  const bool was_trial = std::exchange(is_trial_, true);
  const std::size_t alias_count = builder_.select.aliases.size();
  const std::size_t conjunct_count = builder_.select.conjuncts.size();
  const std::vector<NamedValue> left = add_query(query.arms[0], outer);
  const std::vector<NamedValue> right = add_query(query.arms[1], outer);
  if (left.size() != right.size()) {
    typing_.fail(query.position, fmt::format("the sides of {} have {} and {} columns", what,
                                             left.size(), right.size()));
  }
  std::vector<NamedValue> columns;
  for (std::size_t i = 0; i < left.size(); ++i) {
    const Typed& first = left[i].value;
    const Typed& second = right[i].value;
    Type type = typing_.common_type(operand_list(expressions.use(first, first.position),
                                                 expressions.use(second, second.position)),
                                    what);
    // The other choices within the arms may have other lengths and scales.
    type = {.kind = type.kind, .has_zone = type.has_zone};
    columns.push_back({left[i].name, Typing::constant({}, type, query.position)});
  }
  builder_.select.aliases.resize(alias_count);
  builder_.select.conjuncts.resize(conjunct_count);
  is_trial_ = was_trial;
  return arm_columns_[&query] = std::move(columns);
}

void Flattener::add_condition(const Node& condition, const Scope& scope, bool is_negated) {
  const Level level(*this, condition.position);
  const Operator op = condition.op;
  if (condition.subquery) {
    if (is_negated) {
      typing_.fail(
          condition.position,
          condition.text + " is not supported; a query can ask only for rows that are present");
    }
    add_subquery(condition, scope);
  } else if (op < Operator::logical_and || op > Operator::logical_not ||
             !condition.has_subquery()) {
    Typed bound = expressions.bind(condition, scope);
    builder_.add_condition(is_negated ? typing_.negation(std::move(bound)) : std::move(bound));
  } else if (op == Operator::logical_not) {
    add_condition(condition.operands.front(), scope, !is_negated);
  } else if ((op == Operator::logical_and) != is_negated) {
    for (const Node& operand : condition.operands) add_condition(operand, scope, is_negated);
  } else {
    add_disjunction(condition, scope, is_negated);
  }
}

void Flattener::add_disjunction(const Node& condition, const Scope& scope, bool is_negated) {
  refuse_when_counting(condition.position, "a subquery under OR");
  std::vector<const Node*> with_subqueries;
  std::vector<Typed> others;
  for (const Node& operand : condition.operands) {
    if (operand.has_subquery()) {
      with_subqueries.push_back(&operand);
    } else {
      Typed bound = expressions.bind(operand, scope);
      others.push_back(is_negated ? typing_.negation(std::move(bound)) : std::move(bound));
    }
  }
  const std::size_t taken = choose(with_subqueries.size() + (others.empty() ? 0 : 1));
  if (taken < with_subqueries.size())
    return add_condition(*with_subqueries[taken], scope, is_negated);
  builder_.add_condition(
      typing_.connective(Operator::logical_or, std::move(others), condition.position));
}

void Flattener::add_subquery(const Node& condition, const Scope& scope) {
  const bool compares = condition.kind == Node::Kind::any_row;
  const bool multiplied = std::exchange(multiplies_, false);
  const std::vector<NamedValue> columns = add_query(*condition.subquery, &scope, compares);
  multiplies_ = multiplied;
  if (!compares) return;
  std::vector<Typed> row;
  row.reserve(columns.size());
  for (const NamedValue& column : columns)
    row.push_back(expressions.use(column.value, column.value.position));
  builder_.add_condition(
      expressions.compare_rows(condition.op, expressions.bind_row(condition.operands[0], scope),
                               std::move(row), condition.position));
}

Scope Flattener::add_from(const FromItem& item, const Scope* outer, const Scope& lateral) {
  const Level level(*this, item.position);
  Scope scope;
  if (!item.sides.empty()) {
    scope = add_join(item, outer, lateral);
    if (item.alias.empty()) return scope;
    if (!scope.open_tables.empty())
      typing_.fail(item.position, "an alias for a join needs --schema");
    std::erase_if(scope.columns, [](const NamedValue& column) { return column.is_merged; });
  } else if (item.table.empty()) {
    const CommonTable* common = item.common_table;
    scope.columns = common != nullptr
                        ? add_query(*common->query, common_scopes_.at(common))
                        : add_query(*item.subquery, item.is_lateral ? &lateral : outer);
    if (common != nullptr) rename_columns(scope.columns, common->column_names, item.position);
    for (NamedValue& column : scope.columns) {
      // From here on a quoted literal is text.
      if (column.value.is_constant())
        column.value = typing_.convert(std::move(column.value), {TypeKind::unknown}, "");
    }
  } else {
    scope = add_table(item);
  }
  rename_columns(scope.columns, item.column_names, item.position);
  scope.tables = {item.alias};
  for (NamedValue& column : scope.columns) column.table = item.alias;
  return scope;
}

}  // namespace certus::sql
