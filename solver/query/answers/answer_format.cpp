#include "solver/query/answers/answer_format.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "solver/base/assert.hpp"
#include "solver/query/expressions/values.hpp"

namespace certus {
namespace {

Type column_type(const Query& query, std::size_t column) {
  return query.question ? query.question->columns[column].type : Type{};
}

/// One stable pass of a counting sort: values are compared only to rank the distinct ones.
void sort_by_key(std::vector<std::uint32_t>& order, const Tuples& rows,
                 const Dictionary& dictionary, const Type& type, const SortKey& key) {
  IdVector<ElementId, std::uint32_t> places(dictionary.size());
  std::vector<ElementId> distinct;
  for (std::size_t row = 0; row < rows.count; ++row) {
    const ElementId element = rows[row][key.column];
    if (places[element]++ == 0 && element != null_element) distinct.push_back(element);
  }
  std::ranges::sort(distinct, [&](ElementId left, ElementId right) {
    const auto relation = compare_canonical(dictionary.text(left), dictionary.text(right), type);
    return key.descending ? std::is_gt(relation) : std::is_lt(relation);
  });
  distinct.insert(key.nulls_first ? distinct.begin() : distinct.end(), null_element);
  std::uint32_t start = 0;
  for (const ElementId element : distinct) start += std::exchange(places[element], start);
  CERTUS_ASSERT(start == rows.count);
  std::vector<std::uint32_t> sorted(order.size());
  for (const std::uint32_t row : order) sorted[places[rows[row][key.column]]++] = row;
  order = std::move(sorted);
}

}  // namespace

std::vector<ResultColumn> result_columns(const Query& query) {
  if (query.question) return query.question->columns;
  std::vector<ResultColumn> columns;
  columns.reserve(query.head.size());
  for (const VariableId variable : query.head) {
    columns.push_back({.name = query.variables[variable], .index = columns.size()});
  }
  return columns;
}

std::vector<std::string> column_names(const Query& query) {
  std::vector<std::string> names;
  for (ResultColumn& column : result_columns(query)) names.push_back(std::move(column.name));
  return names;
}

std::optional<std::string> answer_text(const Type& type, ElementId element,
                                       const Dictionary& dictionary) {
  if (element == null_element) return std::nullopt;
  std::string text;
  append_printed(text, dictionary.text(element), type);
  return text;
}

std::optional<std::string> answer_text(const Query& query, std::size_t column, ElementId element,
                                       const Dictionary& dictionary) {
  return answer_text(column_type(query, column), element, dictionary);
}

std::optional<std::string> canonical_answer_text(const Query& query, std::size_t column,
                                                 std::string_view typed) {
  Type type = column_type(query, column);
  // Rounding would find another answer than the one that was asked for.
  if (type.is_number()) type = {TypeKind::decimal};
  const auto value = parse_value(typed, type);
  return value ? std::optional(canonical_text(*value)) : std::nullopt;
}

std::vector<std::uint32_t> sorted_rows(const Tuples& rows, const Dictionary& dictionary,
                                       std::span<const ResultColumn> columns,
                                       std::span<const SortKey> keys) {
  std::vector<std::uint32_t> order(rows.count);
  std::iota(order.begin(), order.end(), 0);
  for (std::size_t i = keys.size(); i-- > 0;) {
    sort_by_key(order, rows, dictionary, columns[keys[i].column].type, keys[i]);
  }
  return order;
}

std::span<const std::uint32_t> within_limit(const Query& query,
                                            std::span<const std::uint32_t> order) {
  if (!query.question) return order;
  order = order.subspan(std::min(query.question->offset, order.size()));
  return order.first(std::min(query.question->limit.value_or(order.size()), order.size()));
}

Tuples listed_answers(const Query& query, Tuples answers, const Dictionary& dictionary) {
  const Question* question = query.question.get();
  if (question == nullptr || (question->order.empty() && !question->limit && question->offset == 0))
    return answers;
  const auto order = sorted_rows(answers, dictionary, question->columns, question->order);
  Tuples listed{.width = answers.width};
  for (const std::uint32_t row : within_limit(query, order)) listed.add(answers[row]);
  return listed;
}

}  // namespace certus
