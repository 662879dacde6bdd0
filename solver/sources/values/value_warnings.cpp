#include "solver/sources/values/value_warnings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "solver/base/parallel.hpp"
#include "solver/base/words.hpp"
#include "solver/files/folding.hpp"
#include "solver/files/utf8.hpp"
#include "solver/model/question.hpp"
#include "solver/query/atoms/scanner.hpp"
#include "solver/sources/columns/spelling.hpp"
#include "solver/sources/names.hpp"
#include "solver/sources/values/look_alikes.hpp"
#include "solver/sources/values/unquoted_constants.hpp"

namespace certus {
namespace {

struct QueryColumn {
  RelationId relation{};
  std::size_t position = 0;
};

/// All positions of a trusted table are its key, but none can be in conflict.
bool is_in_key(const Query& query, QueryColumn column) {
  return column.position < query.relations[column.relation].key_length &&
         !(query.question && query.question->tables[TableId{raw(column.relation)}].is_trusted());
}

/// Columns whose values are compared with each other and with these constants.
struct ComparedColumns {
  std::vector<QueryColumn> columns;
  std::vector<std::string> constants;
  bool has_key_or_join = false;
};

std::vector<ComparedColumns> compared_columns(const Query& query, const TextColumns& names) {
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
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (names[columns[i].relation][columns[i].position])
      groups[root(i)].columns.push_back(columns[i]);
  }
  const auto occurrences = query.occurrence_counts();
  for_each_term([&](std::size_t column, const Term& term) {
    ComparedColumns& group = groups[root(column)];
    const auto* variable = std::get_if<VariableId>(&term);
    if (variable == nullptr) group.constants.push_back(std::get<Constant>(term).text);
    group.has_key_or_join |=
        (variable != nullptr && occurrences[*variable] > 1) || is_in_key(query, columns[column]);
  });
  std::erase_if(groups, [](const ComparedColumns& group) {
    return group.columns.empty() || (!group.has_key_or_join && group.constants.empty());
  });
  return groups;
}

std::string describe_column(const Query& query, const TextColumns& names, QueryColumn column) {
  const ColumnRef& reference = names[column.relation][column.position].value();
  const auto* name = std::get_if<std::string>(&reference);
  return fmt::format(
      "column {} of {}",
      name != nullptr ? excerpt(*name) : std::to_string(std::get<std::size_t>(reference)),
      query.relations[column.relation].name);
}

std::string spelt_twice_warning(const Query& query, const TextColumns& names,
                                std::span<const QueryColumn> columns, TextPair numbers) {
  std::string flags;
  for (const QueryColumn column : columns) {
    const ColumnRef& reference = names[column.relation][column.position].value();
    const auto* name = std::get_if<std::string>(&reference);
    const std::string& table = query.relations[column.relation].name;
    flags += name == nullptr
                 ? fmt::format(" --type {}.{}=decimal", table, std::get<std::size_t>(reference))
             : is_word(*name) && is_word(table) ? fmt::format(" --type {}.{}=decimal", table, *name)
                                                : fmt::format(R"( --type '"{}"."{}"=decimal')",
                                                              printable(table), printable(*name));
  }
  return fmt::format(
      "in {}, {} and {} count as different values, because they are compared as text;{} would join "
      "them",
      describe_column(query, names, columns.front()), excerpt(numbers.first),
      excerpt(numbers.second), flags);
}

class ColumnInspector {
 public:
  ColumnInspector(const Query& query, const TextColumns& names, const InternedRows& data,
                  const ComparedColumns& group, const Budget& budget)
      : query_(query),
        names_(names),
        data_(data),
        dictionary_(*data.dictionary),
        group_(group),
        budget_(budget) {}

  std::vector<std::string> inspect() && {
    if (group_.constants.empty() && has_only_integers()) return {};
    collect_elements();
    const auto is_empty = [&](ElementId element) { return dictionary_.word(element) == 0; };
    const auto empty = std::ranges::find_if(elements_, is_empty);
    if (empty != elements_.end() && group_.has_key_or_join) count_empty_cells(*empty);
    if (group_.has_key_or_join) note_null_markers();
    if (const auto pair = find_look_alikes(dictionary_, elements_, group_.constants, budget_)) {
      warnings_.push_back(fmt::format("in {}, {}", describe(group_.columns[0]),
                                      look_alike_warning(pair->first, pair->second)));
    }
    if (const auto pair = find_number_spelt_twice(dictionary_, elements_, group_.constants)) {
      warnings_.push_back(spelt_twice_warning(query_, names_, group_.columns, *pair));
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

  /// Each of those has one spelling, and none looks like a null.
  [[nodiscard]] bool has_only_integers() const {
    if (dictionary_.has_only_integers()) return true;
    if (dictionary_.integer_count() == 0) return false;
    ElementId largest = null_element;
    for (const QueryColumn column : group_.columns) {
      for_each_cell(column, [&](ElementId cell) { largest = std::max(largest, cell); });
    }
    return raw(largest) <= dictionary_.integer_count();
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
    return describe_column(query_, names_, column);
  }

  void note_null_markers() {
    for (const ElementId element : elements_) {
      const TextWord word = dictionary_.word(element);
      if (word >> 48 != 0 || !may_start_null_marker(static_cast<char>(word)) ||
          !is_null_marker(dictionary_.text(element)))
        continue;
      warnings_.push_back(fmt::format("in {}, {} is a value like any other, and equals itself; {}",
                                      describe(group_.columns[0]), dictionary_.text(element),
                                      null_advice(dictionary_.text(element))));
    }
  }

  void count_empty_cells(ElementId empty) {
    for (const QueryColumn column : group_.columns) {
      std::size_t count = 0;
      for_each_cell(column, [&](ElementId cell) { count += cell == empty ? 1 : 0; });
      if (count == 0) continue;
      warnings_.push_back(fmt::format(
          "the {} {} has {}; the empty text is a value like any other, unless --null '' is given",
          is_in_key(query_, column) ? "key" : "join", describe(column),
          counted(count, "empty cell")));
    }
  }

  const Query& query_;
  const TextColumns& names_;
  const InternedRows& data_;
  const Dictionary& dictionary_;
  const ComparedColumns& group_;
  const Budget& budget_;
  /// Those that occur in the group's columns.
  std::vector<ElementId> elements_;
  std::vector<std::string> warnings_;
};

}  // namespace

std::vector<std::string> value_warnings(const Query& query, const TextColumns& columns,
                                        const InternedRows& data, const Budget& budget) {
  const std::vector<ComparedColumns> groups = compared_columns(query, columns);
  std::vector<std::vector<std::string>> by_group(groups.size());
  const auto inspect = [&](std::size_t i) {
    budget.check();
    by_group[i] = ColumnInspector(query, columns, data, groups[i], budget).inspect();
  };
  constexpr std::size_t fewest_elements_for_threads = 20'000;
  parallel_for_if(data.dictionary->size() >= fewest_elements_for_threads, groups.size(), inspect);
  std::vector<std::string> warnings;
  if (!query.question) warnings = unquoted_constant_warnings(query, data);
  for (const auto& some : by_group) warnings.insert(warnings.end(), some.begin(), some.end());
  return warnings;
}

std::vector<std::string> spelling_conflict_warnings(const Query& query, const TextColumns& columns,
                                                    const Database& database,
                                                    const Budget& budget) {
  const auto occurrences = query.occurrence_counts();
  std::set<std::pair<RelationId, std::size_t>> shown;
  for (const Atom& atom : query.atoms) {
    for (std::size_t i = query.relations[atom.relation].key_length; i < atom.terms.size(); ++i) {
      const auto* variable = std::get_if<VariableId>(&atom.terms[i]);
      if (variable == nullptr || !columns[atom.relation][i] || occurrences[*variable] > 1) continue;
      if (query.question || std::ranges::count(query.head, *variable) > 0)
        shown.emplace(atom.relation, i);
    }
  }
  std::vector<std::string> warnings;
  for (const auto& [relation, position] : shown) {
    const QueryColumn column{relation, position};
    const auto pair = find_respelt_conflict(database, relation, position, budget);
    if (!pair) continue;
    warnings.push_back(fold_text(pair->first, full_folding) != fold_text(pair->second, full_folding)
                           ? spelt_twice_warning(query, columns, {&column, 1}, *pair)
                           : fmt::format("in {}, {}", describe_column(query, columns, column),
                                         look_alike_warning(pair->first, pair->second)));
  }
  return warnings;
}

}  // namespace certus
