#pragma once

// How answers are named, spelled and ordered, for atoms and SQL alike.

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "solver/model/dictionary.hpp"
#include "solver/model/question.hpp"
#include "solver/model/tuples.hpp"

namespace certus {

/// Those of the question, or for plain atoms the head variables, as text.
std::vector<ResultColumn> result_columns(const Query& query);
std::vector<std::string> column_names(const Query& query);

/// As PostgreSQL prints it; none for NULL.
std::optional<std::string> answer_text(const Type& type, ElementId element,
                                       const Dictionary& dictionary);
std::optional<std::string> answer_text(const Query& query, std::size_t column, ElementId element,
                                       const Dictionary& dictionary);
/// The dictionary's spelling of what a user typed for a column; none if it is no such value.
std::optional<std::string> canonical_answer_text(const Query& query, std::size_t column,
                                                 std::string_view typed);

/// The numbers of the rows in the order of the keys. Ties stay as they are.
std::vector<std::uint32_t> sorted_rows(const Tuples& rows, const Dictionary& dictionary,
                                       std::span<const ResultColumn> columns,
                                       std::span<const SortKey> keys);
/// What OFFSET and LIMIT leave of a list.
std::span<const std::uint32_t> within_limit(const Query& query,
                                            std::span<const std::uint32_t> order);

/// Applies ORDER BY, OFFSET and LIMIT to answers that are sorted by their columns.
Tuples listed_answers(const Query& query, Tuples answers, const Dictionary& dictionary);

}  // namespace certus
