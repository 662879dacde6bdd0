#include "solver/sources/values/value_warnings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "solver/base/parallel.hpp"
#include "solver/files/folding.hpp"
#include "solver/query/atoms/scanner.hpp"
#include "solver/sources/intake.hpp"
#include "solver/sources/values/look_alikes.hpp"
#include "solver/sources/values/unquoted_constants.hpp"

namespace certus {
namespace {

struct QueryColumn {
  RelationId relation{};
  std::size_t position = 0;
};

/// Columns whose values are compared with each other and with these constants.
struct ComparedColumns {
  std::vector<QueryColumn> columns;
  std::vector<std::string> constants;
  bool has_key_or_join = false;
};

std::vector<ComparedColumns> compared_columns(const Query& query) {
  std::vector<QueryColumn> columns;
  IdVector<RelationId, std::size_t> first_column;
  for (const RelationId relation : query.relations.ids()) {
    first_column.add(columns.size());
    for (std::size_t i = 0; i < query.relations[relation].arity; ++i)
      columns.push_back({relation, i});
  }
  std::vector<std::size_t> parent(columns.size());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](std::size_t column) {
    while (parent[column] != column) column = parent[column] = parent[parent[column]];
    return column;
  };
  const auto for_each_term = [&](const auto& visit) {
    for (const Atom& atom : query.atoms) {
      for (std::size_t i = 0; i < atom.terms.size(); ++i) {
        visit(first_column[atom.relation] + i, atom.terms[i]);
      }
    }
  };
  std::map<VariableId, std::size_t> home;
  for_each_term([&](std::size_t column, const Term& term) {
    const auto* variable = std::get_if<VariableId>(&term);
    if (variable != nullptr)
      parent[root(column)] = root(home.emplace(*variable, column).first->second);
  });

  std::vector<ComparedColumns> groups(columns.size());
  for (std::size_t i = 0; i < columns.size(); ++i) groups[root(i)].columns.push_back(columns[i]);
  const auto occurrences = query.occurrence_counts();
  for_each_term([&](std::size_t column, const Term& term) {
    ComparedColumns& group = groups[root(column)];
    const auto* variable = std::get_if<VariableId>(&term);
    if (variable == nullptr) group.constants.push_back(std::get<Constant>(term).text);
    group.has_key_or_join |=
        (variable != nullptr && occurrences[*variable] > 1) ||
        columns[column].position < query.relations[columns[column].relation].key_length;
  });
  std::erase_if(groups, [](const ComparedColumns& group) {
    return !group.has_key_or_join && group.constants.empty();
  });
  return groups;
}

std::string look_alike_warning(std::string_view left, std::string_view right) {
  // Drops each step that the others make needless, the most sweeping first.
  Folding needed = full_folding;
  for (bool* step : {&needed.compatibility_form, &needed.letter_case, &needed.unicode_form,
                     &needed.outer_spaces}) {
    *step = false;
    *step = fold_text(left, needed) != fold_text(right, needed);
  }
  std::string differences;
  std::string flags;
  const auto note = [&](std::string_view difference, std::string_view flag) {
    differences += fmt::format("{}{}", flags.empty() ? "" : " and ", difference);
    flags += fmt::format(" {}", flag);
  };
  if (needed.outer_spaces) note("outer spaces", "--trim");
  if (needed.letter_case) note("letter case", "--fold-case");
  if (needed.unicode_form) note("Unicode form", "--fold-unicode");
  if (needed.compatibility_form) note("Unicode form", "--fold-compatible");
  return fmt::format(
      "{} and {} differ only by {}, and count as different values;{} would join them",
      excerpt(left), excerpt(right), differences, flags);
}

class ColumnInspector {
 public:
  ColumnInspector(const Query& query, const InternedRows& data, const ComparedColumns& group,
                  const Budget& budget)
      : query_(query), data_(data), dictionary_(*data.dictionary), group_(group), budget_(budget) {}

  std::vector<std::string> inspect() && {
    collect_elements();
    const auto is_empty = [&](ElementId element) { return dictionary_.word(element) == 0; };
    const auto empty = std::ranges::find_if(elements_, is_empty);
    if (empty != elements_.end() && group_.has_key_or_join) count_empty_cells(*empty);
    if (const auto pair = find_look_alikes(dictionary_, elements_, group_.constants, budget_)) {
      warnings_.push_back(fmt::format("in {}, {}", describe(group_.columns[0]),
                                      look_alike_warning(pair->first, pair->second)));
    }
    if (const auto pair = find_integer_spelt_twice(dictionary_, elements_, group_.constants)) {
      warnings_.push_back(fmt::format(
          "in {}, {} and {} count as different values, because numbers are compared as text",
          describe(group_.columns[0]), excerpt(pair->first), excerpt(pair->second)));
    }
    return std::move(warnings_);
  }

 private:
  template <class Visit>
  void for_each_cell(QueryColumn column, const Visit& visit) const {
    const auto& cells = data_.rows[column.relation].cells;
    const std::size_t arity = query_.relations[column.relation].arity;
    for (std::size_t i = column.position; i < cells.size(); i += arity) visit(cells[i]);
  }

  void collect_elements() {
    std::vector<std::uint64_t> present(dictionary_.size() / 64 + 1);
    std::size_t cell_count = 0;
    for (const QueryColumn column : group_.columns) {
      cell_count += data_.rows[column.relation].count;
      for_each_cell(column, [bits = present.data()](ElementId cell) {
        bits[raw(cell) / 64] |= std::uint64_t{1} << raw(cell) % 64;
      });
    }
    present[0] &= ~(std::uint64_t{1} << raw(null_element));
    elements_.reserve(std::min(cell_count, dictionary_.size()));
    for (std::size_t i = 0; i < present.size(); ++i) {
      for (std::uint64_t bits = present[i]; bits != 0; bits &= bits - 1) {
        elements_.push_back(to_id<ElementId>(64 * i + std::countr_zero(bits)));
      }
    }
  }

  [[nodiscard]] std::string describe(QueryColumn column) const {
    const Signature& signature = query_.relations[column.relation];
    const ColumnRef reference = signature.columns.empty() ? ColumnRef(column.position + 1)
                                                          : signature.columns[column.position];
    const auto* name = std::get_if<std::string>(&reference);
    return fmt::format(
        "column {} of {}",
        name != nullptr ? excerpt(*name) : std::to_string(std::get<std::size_t>(reference)),
        signature.name);
  }

  void count_empty_cells(ElementId empty) {
    for (const QueryColumn column : group_.columns) {
      std::size_t count = 0;
      for_each_cell(column, [&](ElementId cell) { count += cell == empty ? 1 : 0; });
      if (count == 0) continue;
      const bool in_key = column.position < query_.relations[column.relation].key_length;
      warnings_.push_back(fmt::format(
          "the {} {} has {}; the empty text is a value like any other, unless --null '' is given",
          in_key ? "key" : "join", describe(column), count_of(count, "empty cell")));
    }
  }

  const Query& query_;
  const InternedRows& data_;
  const Dictionary& dictionary_;
  const ComparedColumns& group_;
  const Budget& budget_;
  /// Those that occur in the group's columns.
  std::vector<ElementId> elements_;
  std::vector<std::string> warnings_;
};

}  // namespace

std::vector<std::string> value_warnings(const Query& query, const InternedRows& data,
                                        const Budget& budget) {
  const std::vector<ComparedColumns> groups = compared_columns(query);
  std::vector<std::vector<std::string>> by_group(groups.size());
  const auto inspect = [&](std::size_t i) {
    budget.check();
    by_group[i] = ColumnInspector(query, data, groups[i], budget).inspect();
  };
  constexpr std::size_t fewest_elements_for_threads = 20'000;
  parallel_for_if(data.dictionary->size() >= fewest_elements_for_threads, groups.size(), inspect);
  std::vector<std::string> warnings = unquoted_constant_warnings(query, data);
  for (const auto& some : by_group) warnings.insert(warnings.end(), some.begin(), some.end());
  return warnings;
}

}  // namespace certus
