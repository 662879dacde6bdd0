#include "solver/conflicts/rows/atom_rows.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace certus {

AtomRows::AtomRows(const Query& query, std::size_t atom, const Database& database) {
  const Atom& pattern = query.atoms[atom];
  const auto facts = database.facts(pattern.relation);
  const auto cells = database.cells(pattern.relation);
  cells_ = cells.data();
  arity_ = pattern.terms.size();
  count_ = facts.size();
  first_fact_ = raw(facts.front());

  const auto variables = variables_by_position(pattern);
  const auto occurrences = query.occurrence_counts();
  std::vector<std::pair<std::size_t, ElementId>> constants;
  std::vector<std::pair<std::size_t, std::size_t>> repeats;
  std::vector<std::size_t> joined;
  for (std::size_t column = 0; column < arity_; ++column) {
    if (const auto* constant = std::get_if<Constant>(&pattern.terms[column])) {
      const auto element = database.dictionary().find(constant->text);
      constants.emplace_back(column, element.value_or(no_id<ElementId>));
    } else if (const auto first = columns_of({&variables[column], 1}, variables)[0];
               first != column) {
      repeats.emplace_back(first, column);
    } else if (occurrences[variables[column]] > 1) {
      joined.push_back(column);
    }
  }
  if (constants.empty() && repeats.empty() &&
      (joined.empty() || !database.has_null(pattern.relation))) {
    return;
  }
  keep_if([&](const ElementId* row) {
    bool matches = true;
    for (const auto& [column, element] : constants) matches &= row[column] == element;
    for (const auto& [first, column] : repeats) matches &= row[first] == row[column];
    for (const std::size_t column : joined) matches &= row[column] != null_element;
    return matches;
  });
}

void AtomRows::keep(std::span<const std::uint64_t> kept) {
  std::size_t count = 0;
  for (const std::uint64_t word : kept) count += std::popcount(word);
  if (count == count_) return;
  const RowView rows = view();
  std::vector<std::uint32_t> selection(count);
  auto next = selection.begin();
  for (std::size_t word = 0; word < kept.size(); ++word) {
    for (std::uint64_t bits = kept[word]; bits != 0; bits &= bits - 1) {
      *next++ = static_cast<std::uint32_t>(rows.position(64 * word + std::countr_zero(bits)));
    }
  }
  selection_ = std::move(selection);
  count_ = count;
  is_filtered_ = true;
}

std::vector<VariableId> variables_by_position(const Atom& atom) {
  std::vector<VariableId> variables;
  variables.reserve(atom.terms.size());
  for (const Term& term : atom.terms) {
    const auto* variable = std::get_if<VariableId>(&term);
    variables.push_back(variable == nullptr ? no_id<VariableId> : *variable);
  }
  return variables;
}

std::vector<std::size_t> columns_of(std::span<const VariableId> wanted,
                                    std::span<const VariableId> columns) {
  std::vector<std::size_t> found;
  found.reserve(wanted.size());
  for (const VariableId variable : wanted) {
    found.push_back(std::ranges::find(columns, variable) - columns.begin());
  }
  return found;
}

}  // namespace certus
