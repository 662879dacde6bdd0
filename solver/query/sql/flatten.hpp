#pragma once

#include <map>
#include <vector>

#include "solver/query/sql/scope.hpp"

namespace certus::sql {

/// Adds a query's tables and conditions to the builder's one flat select.
///
/// Where the query has alternatives, in a UNION or an OR over subqueries, one pass takes one of
/// them. The caller repeats the whole pass while `next_choices` finds another combination.
class Flattener {
 public:
  /// With `counts_rows`, refuses what would make a flat select count a row wrongly.
  Flattener(QuestionBuilder& builder, bool counts_rows)
      : expressions(builder),
        builder_(builder),
        typing_(builder.typing),
        counts_rows_(counts_rows) {}

  /// Returns the query's columns.
  std::vector<NamedValue> add_query(const Select& query, const Scope* outer,
                                    bool needs_columns = true);
  /// The WITH, FROM and WHERE of a simple select.
  Scope add_source(const Select& query, const Scope* outer);
  std::vector<NamedValue> bind_target(const Target& target, const Scope& scope);
  /// The expressions of GROUP BY. Checks that `plain` columns, which are no aggregates, follow from
  /// them.
  std::vector<Typed> bind_groups(const Select& query, const Scope& scope,
                                 std::span<const NamedValue> columns, std::span<const Typed> plain);
  void add_condition(const Node& condition, const Scope& scope, bool is_negated = false);

  bool next_choices();

  ExpressionBinder expressions;

 private:
  struct Choice {
    std::size_t taken = 0;
    std::size_t count = 0;
  };
  class Level;

  std::size_t choose(std::size_t count);
  void refuse_when_counting(std::size_t position, std::string_view what) const;
  std::vector<NamedValue> add_arms(const Select& query, const Scope* outer);
  const std::vector<NamedValue>& arm_columns(const Select& query, const Scope* outer);
  std::vector<NamedValue> add_arm(const Select& query, std::size_t arm, const Scope* outer);
  void add_disjunction(const Node& condition, const Scope& scope, bool is_negated);
  void add_subquery(const Node& condition, const Scope& scope);

  /// `lateral` is what a LATERAL subquery sees.
  Scope add_from(const FromItem& item, const Scope* outer, const Scope& lateral);
  Scope add_table(const FromItem& item);
  Scope add_join(const FromItem& item, const Scope* outer, const Scope& lateral);
  void merge_column(const std::string& name, Scope& left, Scope& right, Scope& joined,
                    std::size_t position);
  void append_scope(Scope& scope, Scope added, std::size_t position) const;
  void rename_columns(std::vector<NamedValue>& columns, std::span<const std::string> names,
                      std::size_t position) const;

  QuestionBuilder& builder_;
  Typing& typing_;
  bool counts_rows_;
  /// False under EXISTS and IN.
  bool multiplies_ = true;
  std::size_t depth_ = 0;

  std::vector<Choice> choices_;
  std::size_t next_choice_ = 0;
  /// While only the types of a query are wanted, every choice is the first.
  bool is_trial_ = false;

  std::map<std::string, TableId> tables_;
  /// What each CTE sees, as of the last time that its WITH was entered.
  std::map<const CommonTable*, const Scope*> common_scopes_;
  /// The names and types of the columns of each set operation, as NULL constants.
  std::map<const Select*, std::vector<NamedValue>> arm_columns_;
};

}  // namespace certus::sql
