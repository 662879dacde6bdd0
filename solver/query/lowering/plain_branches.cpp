#include "solver/query/lowering/plain_branches.hpp"

#include <algorithm>
#include <map>

#include "solver/base/union_find.hpp"
#include "solver/model/question.hpp"
#include "solver/query/expressions/values.hpp"

namespace certus {
namespace {

/// One position of one alias of a select.
enum class AliasCell : std::uint32_t {};

bool has_the_same_values(const Type& a, const Type& b) {
  return a == b || (a.is_integer() && b.is_integer());
}

class BranchMaker {
 public:
  explicit BranchMaker(const Question& question)
      : question_(question), positions_(question.tables.size()) {
    for (const TableId id : question.tables.ids()) {
      const Table& table = question.tables[id];
      std::vector<std::size_t>& columns = positions_[id];
      columns = table.key.value_or(std::vector<std::size_t>{});
      for (std::size_t column = 0; column < table.columns.size(); ++column) {
        const bool is_wanted = table.signature || is_read(id, column);
        if (is_wanted && std::ranges::count(columns, column) == 0) columns.push_back(column);
      }
      Signature signature{table.name, columns.size(),
                          table.key ? table.key->size() : columns.size()};
      for (const std::size_t column : columns)
        signature.columns.emplace_back(table.columns[column].name);
      relations_.add(table.signature.value_or(signature));
    }
  }

  std::optional<std::vector<Query>> branches() {
    std::vector<Query> branches;
    for (const Select& select : question_.selects) {
      std::optional<Query> branch = branch_of(select);
      if (!branch) return std::nullopt;
      branches.push_back(std::move(*branch));
    }
    // Joins could carry such a constant into a column that it does not fit.
    if (mixes_widths_ && has_wide_constant_) return std::nullopt;
    return branches;
  }

 private:
  [[nodiscard]] bool is_read(TableId table, std::size_t column) const {
    bool found = false;
    for (const Select& select : question_.selects) {
      const auto look_at = [&](const Expression& input) {
        found = found || (select.aliases[input.alias].table == table && input.index == column);
      };
      for (const Expression& conjunct : select.conjuncts) for_each_input(conjunct, look_at);
      for (const Expression& output : select.outputs) for_each_input(output, look_at);
    }
    return found;
  }

  /// The constant's text, if a column of the type can hold it.
  std::optional<std::string> constant_for(const Expression& constant, const Type& type) {
    if (constant.op != Operator::constant || is_null(constant.value)) {
      return std::nullopt;
    }
    const auto* number = std::get_if<std::int64_t>(&constant.value);
    has_wide_constant_ =
        has_wide_constant_ ||
        (type.is_integer() && (number == nullptr || !fits_integer(*number, TypeKind::smallint)));
    std::string text = canonical_text(constant.value);
    if (type.kind == TypeKind::unknown) return text;
    const std::optional<Value> stored = parse_value(text, type);
    return stored && canonical_text(*stored) == text ? std::optional(text) : std::nullopt;
  }

  std::optional<Query> branch_of(const Select& select) {
    IdVector<AliasId, std::size_t> starts;
    std::size_t cell_count = 0;
    for (const Alias& alias : select.aliases) {
      starts.add(cell_count);
      cell_count += positions_[alias.table].size();
    }
    const auto cell_of = [&](const Expression& column) {
      const std::vector<std::size_t>& columns = positions_[select.aliases[column.alias].table];
      return to_id<AliasCell>(starts[column.alias] +
                              (std::ranges::find(columns, column.index) - columns.begin()));
    };
    UnionFind<AliasCell> equal(cell_count);
    std::vector<std::pair<AliasCell, std::string>> constants;
    for (const Expression& conjunct : select.conjuncts) {
      if (conjunct.op == Operator::is_not_null && conjunct.operands.front().is_input()) continue;
      if (conjunct.op != Operator::equal) return std::nullopt;
      const bool is_reversed = !conjunct.operands.front().is_input();
      const Expression& column = conjunct.operands[is_reversed ? 1 : 0];
      const Expression& other = conjunct.operands[is_reversed ? 0 : 1];
      if (!column.is_input()) return std::nullopt;
      if (other.is_input() && has_the_same_values(column.type, other.type)) {
        mixes_widths_ = mixes_widths_ || column.type != other.type;
        equal.join(cell_of(column), cell_of(other));
      } else if (std::optional<std::string> text = constant_for(other, column.type)) {
        constants.emplace_back(cell_of(column), std::move(*text));
      } else {
        return std::nullopt;
      }
    }
    std::map<AliasCell, Term> terms;
    for (const auto& [cell, text] : constants) {
      const Term constant = Constant{text};
      if (terms.emplace(equal.find(cell), constant).first->second != constant) return std::nullopt;
    }
    Query query{.relations = relations_};
    for (const AliasId alias : select.aliases.ids()) {
      const TableId table = select.aliases[alias].table;
      Atom& atom = query.atoms.emplace_back(Atom{RelationId{raw(table)}});
      for (const AliasCell cell :
           IdRange<AliasCell>(starts[alias], starts[alias] + positions_[table].size())) {
        const auto [entry, added] = terms.try_emplace(equal.find(cell));
        if (added)
          entry->second = query.variables.add("x" + std::to_string(query.variables.size() + 1));
        atom.terms.push_back(entry->second);
      }
    }
    for (const Expression& output : select.outputs) {
      const VariableId* variable =
          output.is_input() ? std::get_if<VariableId>(&terms.at(equal.find(cell_of(output))))
                            : nullptr;
      if (variable != nullptr) {
        query.head.push_back(*variable);
      } else if (question_.selects.size() > 1 ||
                 !(output.is_input() || output.op == Operator::constant)) {
        return std::nullopt;
      }
    }
    return query;
  }

  const Question& question_;
  /// The column at each position of each relation.
  IdVector<TableId, std::vector<std::size_t>> positions_;
  IdVector<RelationId, Signature> relations_;
  bool mixes_widths_ = false;
  bool has_wide_constant_ = false;
};

}  // namespace

std::optional<std::vector<Query>> plain_branches(const Query& query) {
  if (!query.question) return query.as_union ? std::nullopt : std::optional(std::vector{query});
  const Question& question = *query.question;
  const auto has_finite_column = [](const Table& table) {
    return std::ranges::any_of(
        table.columns, [](const Column& column) { return column.type.kind == TypeKind::boolean; });
  };
  if (question.has_aggregates() || question.limit || question.offset > 0 ||
      std::ranges::any_of(question.tables, has_finite_column)) {
    return std::nullopt;
  }
  return BranchMaker(question).branches();
}

}  // namespace certus
