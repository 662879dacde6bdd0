#pragma once

#include <string>
#include <vector>

#include "solver/query/binding/question_builder.hpp"
#include "solver/query/sql/syntax.hpp"

namespace certus::sql {

/// A column of a table or a subquery. That of a table lacks its type until it is used, since
/// finding the type may take a pass over the data.
struct NamedValue {
  std::string name;
  Typed value;
  /// What FROM calls its table.
  std::string table{};
  /// USING has merged it with another, so that it needs its table's name.
  bool is_merged = false;
};

/// The names that a FROM clause, or a part of one, brings into sight.
struct Scope {
  const Scope* outer = nullptr;
  std::vector<std::string> tables{};
  std::vector<NamedValue> columns{};
  /// The tables whose columns are not known, and so are not among `columns`.
  std::vector<std::pair<std::string, AliasId>> open_tables{};
};

/// Binds names and expressions without subqueries or aggregates.
class ExpressionBinder {
 public:
  explicit ExpressionBinder(QuestionBuilder& builder)
      : builder_(builder), typing_(builder.typing) {}

  Typed bind(const Node& node, const Scope& scope);
  /// The entries of a row, or the value alone.
  std::vector<Typed> bind_row(const Node& node, const Scope& scope);
  Typed compare_rows(Operator op, std::vector<Typed> left, std::vector<Typed> right,
                     std::size_t position);

  /// A copy with its type, to stand at `position`.
  Typed use(const Typed& value, std::size_t position);
  /// In this scope alone, not the outer ones.
  std::optional<NamedValue> find_column(const Scope& scope, const std::string& name,
                                        std::size_t position);
  NamedValue column(const Node& node, const Scope& scope);
  std::vector<NamedValue> expand_star(const Node& star, const Scope& scope);

 private:
  std::vector<Typed> bind_all(std::span<const Node> nodes, const Scope& scope);
  Typed bind_operation(const Node& node, const Scope& scope);
  Typed bind_alternatives(const Node& node, const Scope& scope);
  Typed bind_between(const Node& node, const Scope& scope);
  Typed bind_simple_case(const Node& node, const Scope& scope);
  NamedValue open_column(AliasId alias, const std::string& name, std::size_t position);
  /// The innermost scope that has the table, and the table's name there.
  [[nodiscard]] std::pair<const Scope*, std::string> find_table(const Node& node,
                                                                const Scope& scope) const;

  QuestionBuilder& builder_;
  Typing& typing_;
};

}  // namespace certus::sql
