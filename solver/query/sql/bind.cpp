// What only the outermost select has: result columns, aggregates, ORDER BY and LIMIT.

#include "solver/query/sql/bind.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "solver/files/limits.hpp"
#include "solver/query/expressions/decimal.hpp"
#include "solver/query/schema/names.hpp"
#include "solver/query/sql/flatten.hpp"

namespace certus::sql {
namespace {

/// A result column in one flat select. For an aggregate, the value is its argument.
struct Result {
  std::string name;
  Typed value;
  std::optional<AggregateFunction> aggregate{};
};

bool has_aggregates(const Select& query) {
  return std::ranges::any_of(query.targets, [](const Target& target) {
    return target.value.find(Node::Kind::aggregate) != nullptr;
  });
}

/// As SELECT EXISTS (...).
bool asks_yes_or_no(const Select& query) {
  return query.from.empty() && query.targets.size() == 1 && query.targets[0].value.has_subquery();
}

class QueryBinder {
 public:
  QueryBinder(const Select& query, std::string_view text, Catalogue& catalogue)
      : query_(query),
        builder_(text, catalogue),
        typing_(builder_.typing),
        flattener_(builder_, has_aggregates(query)),
        sort_columns_(query.order.size()) {
    builder_.question.text = text;
  }

  Question bind() && {
    do {
      add_select();
      builder_.end_select(query_.position);
    } while (flattener_.next_choices());
    Question& question = builder_.question;
    if (question.has_aggregates()) share_equal_outputs();
    for (std::size_t i = 0; i < query_.order.size(); ++i) {
      question.order.push_back(
          {sort_columns_[i].front(), query_.order[i].descending, query_.order[i].nulls_first});
    }
    question.limit = row_count(query_.limit, "LIMIT");
    question.offset = row_count(query_.offset, "OFFSET").value_or(0);
    return std::move(builder_).finish();
  }

 private:
  void add_select() {
    std::vector<Result> results;
    std::vector<Typed> groups;
    Scope scope;
    if (query_.kind != Select::Kind::simple) {
      for (NamedValue& column : flattener_.add_query(query_, nullptr))
        results.push_back({column.name, std::move(column.value)});
    } else if (scope = flattener_.add_source(query_, nullptr); asks_yes_or_no(query_)) {
      flattener_.add_condition(query_.targets[0].value, scope);
    } else {
      for (const Target& target : query_.targets) add_results(target, scope, results);
      if (has_aggregates(query_) || !query_.groups.empty()) groups = bind_groups(results, scope);
    }
    if (results.size() + groups.size() > max_arity)
      typing_.fail(query_.position, large_arity_cause());
    if (results.empty() && (query_.limit || query_.offset)) {
      typing_.fail((query_.limit ? query_.limit : query_.offset)->position,
                   "a Boolean query has no LIMIT or OFFSET");
    }
    for (std::size_t i = 0; i < query_.order.size(); ++i) narrow_sort_columns(i, results, scope);
    set_outputs(std::move(groups), std::move(results));
  }

  void add_results(const Target& target, const Scope& scope, std::vector<Result>& results) {
    const Node& node = target.value;
    if (node.kind != Node::Kind::aggregate) {
      for (const NamedValue& column : flattener_.bind_target(target, scope)) {
        results.push_back(
            {column.name, typed(flattener_.expressions.use(column.value, column.value.position))});
      }
      return;
    }
    if (query_.is_distinct)
      typing_.fail(node.position, "SELECT DISTINCT with aggregates is not supported");
    Typed argument = node.operands.empty()
                         ? Typed{.position = node.position}
                         : typed(flattener_.expressions.bind(node.operands[0], scope));
    const bool sums = node.aggregate == AggregateFunction::sum ||
                      node.aggregate == AggregateFunction::sum_distinct;
    if (sums && !argument.type().is_number()) {
      // The cast is for a column of unknown type, such as one that holds only NULLs.
      argument = typing_.convert(std::move(argument), {TypeKind::decimal}, "SUM");
      argument = typing_.cast(std::move(argument), {TypeKind::decimal}, node.position);
    }
    results.push_back({target.name, std::move(argument), node.aggregate});
  }

  /// A quoted literal or a NULL that nothing has given a type is text.
  Typed typed(Typed operand) {
    return typing_.convert(std::move(operand), {TypeKind::unknown}, "");
  }

  std::vector<Typed> bind_groups(std::span<const Result> results, const Scope& scope) {
    std::vector<NamedValue> columns;
    std::vector<Typed> plain;
    for (const Result& result : results) {
      columns.push_back({result.aggregate ? "" : result.name, result.value});
      if (!result.aggregate) plain.push_back(result.value);
    }
    return flattener_.bind_groups(query_, scope, columns, plain);
  }

  /// An expression of ORDER BY must be one and the same column in every select.
  void narrow_sort_columns(std::size_t index, std::span<const Result> results, const Scope& scope) {
    const Node& node = query_.order[index].value;
    std::vector<std::string> names;
    for (const Result& result : results) names.push_back(result.name);
    typing_.charge(results.size() / 16, node.position);
    std::vector<std::size_t> matches;
    if (node.kind == Node::Kind::column && node.path.size() == 1)
      matches = matching_names(names, node.path[0]);
    for (const std::size_t match : matches) {
      if (!are_equal(results[match], results[matches[0]]))
        typing_.fail(node.position, "two columns have this name");
    }
    if (node.kind == Node::Kind::number) {
      for (std::size_t i = 0; i < results.size(); ++i) {
        if (node.text == std::to_string(i + 1)) matches.push_back(i);
      }
      if (matches.empty())
        typing_.fail(node.position, "the select list has no column with this number");
    } else if (matches.empty() && query_.kind == Select::Kind::simple &&
               node.kind != Node::Kind::star) {
      std::vector<Result> wanted;
      add_results({node, "order"}, scope, wanted);
      for (std::size_t i = 0; i < results.size(); ++i) {
        if (are_equal(results[i], wanted.front())) matches.push_back(i);
      }
    }
    if (!builder_.question.selects.empty()) {
      std::erase_if(
          matches, [&](std::size_t i) { return std::ranges::count(sort_columns_[index], i) == 0; });
    }
    if (matches.empty()) {
      typing_.fail(
          node.position,
          "ORDER BY needs a column of the select list, since answers are a set, as with DISTINCT");
    }
    sort_columns_[index] = std::move(matches);
  }

  static bool are_equal(const Result& left, const Result& right) {
    return left.aggregate == right.aggregate && left.value.expression == right.value.expression;
  }

  /// Under aggregates, a selected function of the groups is one more group, which splits none.
  void set_outputs(std::vector<Typed> groups, std::vector<Result> results) {
    Question& question = builder_.question;
    std::vector<Expression>& outputs = builder_.select.outputs;
    question.columns.assign(results.size(), {});
    question.aggregates.clear();
    if (!has_aggregates(query_)) groups.clear();
    for (Typed& group : groups) outputs.push_back(typed(std::move(group)).expression);
    for (std::size_t i = 0; i < results.size(); ++i) {
      if (results[i].aggregate) continue;
      question.columns[i] = {.name = results[i].name, .index = outputs.size()};
      outputs.push_back(std::move(results[i].value.expression));
    }
    if (has_aggregates(query_)) question.group_count = outputs.size();
    for (std::size_t i = 0; i < results.size(); ++i) {
      if (!results[i].aggregate) continue;
      question.columns[i] = {
          .name = results[i].name, .is_aggregate = true, .index = question.aggregates.size()};
      question.aggregates.push_back({*results[i].aggregate});
      if (results[i].aggregate == AggregateFunction::count_rows) continue;
      question.aggregates.back().output = outputs.size();
      outputs.push_back(std::move(results[i].value.expression));
    }
  }

  /// Keeps one of the groups, and one of the arguments, that are equal in every select.
  void share_equal_outputs() {
    Question& question = builder_.question;
    const std::size_t group_count = question.group_count;
    std::vector<std::size_t> kept;
    std::vector<std::size_t> places;
    for (std::size_t i = 0; i < question.selects.front().outputs.size(); ++i) {
      const auto twin = std::ranges::find_if(kept, [&](std::size_t other) {
        return (other < group_count) == (i < group_count) &&
               std::ranges::all_of(question.selects, [&](const auto& select) {
                 return select.outputs[other] == select.outputs[i];
               });
      });
      places.push_back(twin - kept.begin());
      if (twin == kept.end()) kept.push_back(i);
      if (i < group_count) question.group_count = kept.size();
    }
    for (auto& select : question.selects) {
      std::vector<Expression> outputs;
      outputs.reserve(kept.size());
      for (const std::size_t i : kept) outputs.push_back(std::move(select.outputs[i]));
      select.outputs = std::move(outputs);
    }
    for (ResultColumn& column : question.columns) {
      if (!column.is_aggregate) column.index = places[column.index];
    }
    for (Aggregate& aggregate : question.aggregates) {
      if (aggregate.output) aggregate.output = places[*aggregate.output];
    }
  }

  std::optional<std::size_t> row_count(const std::optional<Node>& node, std::string_view clause) {
    if (!node) return std::nullopt;
    const Typed count =
        typing_.cast(flattener_.expressions.bind(*node, {}), {TypeKind::bigint}, node->position);
    if (count.is_constant() && is_null(count.expression.value)) return std::nullopt;
    const auto* number = std::get_if<std::int64_t>(&count.expression.value);
    if (number == nullptr || *number < 0)
      typing_.fail(node->position, fmt::format("{} needs a number that is not negative", clause));
    return *number;
  }

  const Select& query_;
  QuestionBuilder builder_;
  Typing& typing_;
  Flattener flattener_;
  /// For each expression of ORDER BY, the columns that it has been equal to so far.
  std::vector<std::vector<std::size_t>> sort_columns_;
};

}  // namespace

Question bind_query(const Select& query, std::string_view text, Catalogue& catalogue) {
  return QueryBinder(query, text, catalogue).bind();
}

}  // namespace certus::sql
