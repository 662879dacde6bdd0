// A combination of rows raises an error if no conjunct rules it out, and a conjunct or an output
// raises one. There is a question for each expression that could be the first to do so: the
// conjuncts before it hold, and those after it hold or raise an error too.

#include <algorithm>
#include <bit>

#include "solver/query/binding/question_builder.hpp"
#include "solver/query/expressions/conditions.hpp"
#include "solver/query/expressions/evaluate.hpp"
#include "solver/query/expressions/expression_text.hpp"
#include "solver/query/lowering/lower.hpp"

namespace certus {
namespace {

constexpr Type message_type{TypeKind::text};

Expression error_raised_by(const Expression& expression) {
  return {Operator::error_of, message_type, {expression}};
}

Expression raises_error(const Expression& expression) {
  return {Operator::is_not_null, {TypeKind::boolean}, {error_raised_by(expression)}};
}

Expression message_text(std::string text) {
  return {.type = message_type, .value = std::move(text)};
}

/// As in: division by zero in o.total / o.quantity, where o.id = 7
Expression error_message(const Question& question, const Select& select,
                         const Expression& culprit) {
  constexpr std::size_t most_shown_bytes = 200;
  constexpr std::size_t most_shown_columns = 6;
  const auto name = [&](const Expression& input) {
    const Alias& alias = select.aliases[input.alias];
    return sql_identifier(alias.name) + '.' +
           sql_identifier(question.tables[alias.table].columns[input.index].name);
  };
  // A row is known by its key, or else by the cells that were read.
  std::vector<Expression> shown;
  const auto show = [&](const Expression& column) {
    if (shown.size() < most_shown_columns && std::ranges::count(shown, column) == 0)
      shown.push_back(column);
  };
  for_each_input(culprit, [&](const Expression& input) {
    const Table& table = question.tables[select.aliases[input.alias].table];
    if (table.is_trusted()) return show(input);
    for (const std::size_t index : *table.key) {
      show({.op = Operator::column,
            .type = table.columns[index].type,
            .alias = input.alias,
            .index = index});
    }
  });
  Expression message = error_raised_by(culprit);
  const auto append = [&](Expression part) {
    message = {
        Operator::call, message_type, {std::move(message), std::move(part)}, Function::concat};
  };
  if (const std::string text = expression_text(culprit, name); text.size() <= most_shown_bytes) {
    append(message_text(" in " + text));
  }
  for (const Expression& column : shown) {
    append(message_text((&column == shown.data() ? ", where " : " and ") + name(column) + " = "));
    append({Operator::coalesce,
            message_type,
            {{Operator::cast, message_type, {column}}, message_text("NULL")}});
  }
  return message;
}

}  // namespace

std::vector<Question> error_questions(const Question& question) {
  std::vector<Question> questions;
  for (Select select : question.selects) {
    // Joins come first, so that most questions keep them as joins.
    std::stable_partition(
        select.conjuncts.begin(), select.conjuncts.end(),
        [](const Expression& conjunct) { return std::popcount(aliases_of(conjunct)) > 1; });
    const std::size_t conjunct_count = select.conjuncts.size();
    for (std::size_t i = 0; i < conjunct_count + select.outputs.size(); ++i) {
      const Expression& culprit =
          i < conjunct_count ? select.conjuncts[i] : select.outputs[i - conjunct_count];
      if (!can_fail(culprit)) continue;
      Select probe{
          select.aliases, {raises_error(culprit)}, {error_message(question, select, culprit)}};
      for (std::size_t other = 0; other < conjunct_count; ++other) {
        const Expression& conjunct = select.conjuncts[other];
        if (other < i || !can_fail(conjunct)) {
          probe.conjuncts.push_back(conjunct);
        } else if (other > i) {
          probe.conjuncts.push_back(
              connected(Operator::logical_or, {raises_error(conjunct), conjunct}));
        }
      }
      questions.push_back({.language = question.language,
                           .text = question.text,
                           .tables = question.tables,
                           .selects = {std::move(probe)},
                           .output_types = {message_type},
                           .columns = {{"error", message_type}}});
      renumber_tables(questions.back());
    }
  }
  return questions;
}

}  // namespace certus
