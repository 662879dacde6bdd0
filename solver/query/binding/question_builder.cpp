#include "solver/query/binding/question_builder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "solver/base/assert.hpp"
#include "solver/files/utf8.hpp"
#include "solver/query/expressions/conditions.hpp"
#include "solver/query/expressions/values.hpp"

namespace certus {
namespace {

std::string many_aliases_cause() {
  return fmt::format(
      "the query is too large: with its unions multiplied out, it may use tables at "
      "most {} times",
      max_atoms);
}

/// The most digits after the point that a value of the expression can show, if there is a bound.
std::optional<int> widest_scale(const Expression& expression) {
  if (const auto scale = scale_of(expression.type)) return scale;
  if (expression.op == Operator::constant) {
    return is_null(expression.value) ? std::optional(0) : std::nullopt;
  }
  const bool follows_operands =
      (expression.op >= Operator::add && expression.op <= Operator::greatest &&
       expression.op != Operator::divide) ||
      expression.function == Function::abs;
  if (!follows_operands) return std::nullopt;
  int widest = 0;
  for (const Expression& operand : expression.operands) {
    if (operand.type.kind == TypeKind::boolean) continue;
    const auto scale = widest_scale(operand);
    if (!scale) return std::nullopt;
    widest = expression.op == Operator::multiply ? widest + *scale : std::max(widest, *scale);
  }
  return widest;
}

Type output_type(const Question& question, std::size_t output) {
  Type type{TypeKind::unknown};
  for (const Select& select : question.selects) {
    const Type& other = select.outputs[output].type;
    if (type.kind == TypeKind::unknown) type = other;
    if (other.kind == TypeKind::unknown || other == type) continue;
    type = {.kind = std::max(type.kind, other.kind), .has_zone = type.has_zone || other.has_zone};
  }
  return type;
}

/// Equal numbers are one answer, so a column whose values differ in scale shows the widest.
Type shown_type(const Question& question, std::size_t output) {
  const Type type = question.output_types[output];
  if (type.kind != TypeKind::decimal || type.scale) return type;
  int widest = 0;
  for (const Select& select : question.selects) {
    const auto scale = widest_scale(select.outputs[output]);
    if (!scale) return type;
    widest = std::max(widest, *scale);
  }
  return decimal_type(widest);
}

Type aggregate_type(const Question& question, const Aggregate& aggregate) {
  if (aggregate.function <= AggregateFunction::count_distinct) return {TypeKind::bigint};
  const Type type = shown_type(question, *aggregate.output);
  if (aggregate.function >= AggregateFunction::min) return type;
  const bool is_narrow = type.kind == TypeKind::smallint || type.kind == TypeKind::integer;
  return is_narrow ? Type{TypeKind::bigint} : decimal_type(scale_of(type));
}

}  // namespace

QuestionBuilder::QuestionBuilder(std::string_view text, Catalogue& source)
    : catalogue(source), typing(text, [this](const Expression& column, const Type& wanted) {
        return advise(column, wanted);
      }) {}

std::string QuestionBuilder::advise(const Expression& column, const Type& wanted) {
  const Table& table = table_of(column.alias);
  if (column.type.kind == TypeKind::text) {
    const std::string cause = catalogue.why_text(table, column.index, wanted);
    if (!cause.empty()) return (is_letter(cause.front()) ? "; " : "") + cause;
  } else if (wanted.kind != TypeKind::text) {
    return {};
  }
  return fmt::format("; cast it, or declare --type {}.{}={}", printable(table.name),
                     printable(table.columns[column.index].name),
                     wanted.is_number() ? "decimal" : type_name({wanted.kind}));
}

AliasId QuestionBuilder::add_alias(const std::string& name, TableId table, bool multiplies,
                                   std::size_t position) {
  if (select.aliases.size() == max_atoms) typing.fail(position, many_aliases_cause());
  std::string unique = name;
  for (int number = 2; std::ranges::count(select.aliases, unique, &Alias::name) > 0; ++number) {
    unique = fmt::format("{}_{}", name, number);
  }
  return select.aliases.add({std::move(unique), table, multiplies});
}

Typed QuestionBuilder::column(AliasId alias, std::size_t index, std::size_t position) {
  return {{.op = Operator::column,
           .type = table_of(alias).columns[index].type,
           .alias = alias,
           .index = index},
          position};
}

void QuestionBuilder::add_condition(Typed condition) {
  add_conjunct(typing.convert(std::move(condition), {TypeKind::boolean}, "a condition").expression);
}

void QuestionBuilder::add_conjunct(Expression condition) {
  if (condition.op == Operator::logical_or)
    condition = with_common_factors_outside(std::move(condition));
  if (condition.op == Operator::logical_and) {
    for (Expression& part : condition.operands) add_conjunct(std::move(part));
  } else if (condition.value != Value(true)) {
    select.conjuncts.push_back(std::move(condition));
  }
}

void QuestionBuilder::end_select(std::size_t position) {
  if (select.aliases.empty()) typing.fail(position, "each part of a query must read a table");
  atom_count_ += select.aliases.size();
  if (atom_count_ > max_atoms) typing.fail(position, many_aliases_cause());
  question.selects.push_back(std::exchange(select, {}));
}

Question QuestionBuilder::finish() && {
  CERTUS_ASSERT(!question.selects.empty());
  for (std::size_t i = 0; i < question.selects.front().outputs.size(); ++i) {
    question.output_types.push_back(output_type(question, i));
  }
  for (Aggregate& aggregate : question.aggregates)
    aggregate.type = aggregate_type(question, aggregate);
  for (ResultColumn& result : question.columns) {
    result.type = result.is_aggregate ? question.aggregates[result.index].type
                                      : shown_type(question, result.index);
  }
  renumber_tables(question);
  return std::move(question);
}

void renumber_tables(Question& question) {
  IdVector<TableId, Table> used;
  IdVector<TableId, TableId> numbers(question.tables.size(), no_id<TableId>);
  for (Select& select : question.selects) {
    for (Alias& alias : select.aliases) {
      TableId& number = numbers[alias.table];
      if (number == no_id<TableId>) number = used.add(std::move(question.tables[alias.table]));
      alias.table = number;
    }
  }
  question.tables = std::move(used);
}

}  // namespace certus
