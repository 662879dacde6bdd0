#pragma once

// The part of SQL that Certus accepts, as written. Positions count bytes of the query's text.

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "solver/model/question.hpp"

namespace certus::sql {

struct Select;

struct Node {
  enum class Kind : std::uint8_t {
    /// `path` is the column's name, perhaps after its table's.
    column,
    /// `path` is empty or a table's name.
    star,
    /// Its digits are in `text`.
    number,
    /// Quoted; in `text`.
    literal,
    /// `value` of `type`.
    constant,
    /// `op` of the operands, which may be rows if it is `equal` or `not_equal`.
    operation,
    /// `text` names the function.
    call,
    /// To `type`.
    cast,
    row,
    /// The tested value, then the list.
    in_list,
    /// The tested value, then the bounds. `text` ends in SYMMETRIC if they may come in any order.
    between,
    /// `op` holds between the first operand and some other.
    any_of,
    /// CASE with a tested value, which stands before the operands of `case_when`.
    simple_case,
    /// In this and the next, `text` is what to call its negation.
    exists,
    /// `op` holds between the operand and some row of the subquery.
    any_row,
    /// `aggregate` of the operand, which count(*) lacks.
    aggregate,
  };

  Kind kind = Kind::constant;
  std::size_t position = 0;
  Operator op = Operator::constant;
  std::vector<Node> operands{};
  std::string text{};
  std::vector<std::string> path{};
  Type type{TypeKind::unknown};
  Value value{};
  AggregateFunction aggregate = AggregateFunction::count_rows;
  std::shared_ptr<const Select> subquery{};

  /// The first node of this kind, looking into no subquery.
  [[nodiscard]] const Node* find(Kind wanted) const {
    if (kind == wanted) return this;
    for (const Node& operand : operands) {
      if (const Node* found = operand.find(wanted)) return found;
    }
    return nullptr;
  }
  [[nodiscard]] bool has_subquery() const {
    return find(Kind::exists) != nullptr || find(Kind::any_row) != nullptr;
  }
};

struct CommonTable {
  std::string name;
  std::vector<std::string> column_names;
  std::shared_ptr<const Select> query;
};

/// A table, a CTE, a derived table, or a join of two of these.
struct FromItem {
  std::size_t position = 0;
  /// Empty unless it is a table.
  std::string table{};
  /// Owned by an enclosing select.
  const CommonTable* common_table = nullptr;
  std::shared_ptr<const Select> subquery{};
  bool is_lateral = false;

  std::vector<FromItem> sides{};
  std::optional<Node> condition{};
  std::vector<std::string> using_columns{};
  bool is_natural = false;

  /// What the query calls it; may be empty for a join.
  std::string alias{};
  std::vector<std::string> column_names{};
};

struct Target {
  Node value;
  /// After AS, or as PostgreSQL would name it. Empty for a column that keeps its name.
  std::string name;
};

struct Ordering {
  Node value;
  bool descending = false;
  bool nulls_first = false;
};

struct Select {
  enum class Kind : std::uint8_t { simple, union_of_arms, intersection_of_arms };

  Kind kind = Kind::simple;
  std::size_t position = 0;
  std::vector<std::unique_ptr<const CommonTable>> with;
  /// DISTINCT, or a set operation without ALL.
  bool is_distinct = false;
  /// Two, unless it is simple.
  std::vector<Select> arms;

  std::vector<Target> targets;
  std::vector<FromItem> from;
  std::optional<Node> where;
  std::vector<Node> groups;

  std::vector<Ordering> order;
  /// Only the outermost select has these.
  std::optional<Node> limit;
  std::optional<Node> offset;
};

struct ParsedQuery {
  Select select;
  /// Each once, without the CTEs.
  std::vector<std::string> table_names;
  std::vector<std::string> warnings;
};

/// Throws `InputError`, with a caret, for faulty SQL and for what Certus does not support.
ParsedQuery parse(std::string_view text);

}  // namespace certus::sql
