#pragma once

#include <absl/container/inlined_vector.h>

#include <compare>
#include <optional>
#include <span>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/model/database.hpp"
#include "solver/query/expressions/evaluate.hpp"
#include "verifier/check/core/answer_texts.hpp"
#include "verifier/check/core/query_branch.hpp"

namespace certus {

using Values = absl::InlinedVector<ElementId, 4>;

/// Values for some variables of a query, which facts extend and `undo` takes back. Where a
/// condition or an output raises an error, there is no solution.
class Matcher {
 public:
  /// The arguments must outlive the matcher.
  Matcher(const Query& query, const Database& database);
  Matcher(const Matcher&) = delete;
  Matcher& operator=(const Matcher&) = delete;
  ~Matcher() = default;

  [[nodiscard]] const Query& query() const { return query_; }
  [[nodiscard]] const Database& database() const { return database_; }
  [[nodiscard]] const std::vector<QueryBranch>& branches() const { return branches_; }

  /// Each returns whether it agrees with the values so far; if not, some may have been set.
  bool bind(VariableId variable, ElementId value);
  bool bind(std::span<const VariableId> variables, std::span<const ElementId> values);
  bool bind_atom(std::size_t atom, FactId fact);

  [[nodiscard]] ElementId value(VariableId variable) const { return values_[variable]; }
  [[nodiscard]] Values values(std::span<const VariableId> variables) const;
  [[nodiscard]] std::size_t mark() const { return trail_.size(); }
  void undo(std::size_t mark = 0);

  /// Requires values that are not NULL.
  [[nodiscard]] std::strong_ordering order(ElementId left, ElementId right, const Type& type) const;
  /// Whether the comparison holds between these two values.
  [[nodiscard]] bool compares(const Comparison& comparison, ElementId left, ElementId right) const;
  /// These three require values for the variables that they read.
  [[nodiscard]] bool holds(const Comparison& comparison) const {
    return compares(comparison, values_[comparison.left], values_[comparison.right]);
  }
  [[nodiscard]] bool holds(const Expression& condition) const;
  [[nodiscard]] std::optional<Values> answer(const QueryBranch& branch, AnswerTexts& texts) const;

  /// Whether these facts hold a solution. Requires that no variable has a value.
  bool is_satisfied_by(std::span<const FactId> facts, Ticker& ticker);

 private:
  bool satisfies(const QueryBranch& branch, std::span<const std::size_t> atoms,
                 std::span<const FactId> facts, Ticker& ticker);

  const Query& query_;
  const Database& database_;
  std::vector<QueryBranch> branches_;
  IdVector<VariableId, std::size_t> occurrences_;
  IdVector<VariableId, ElementId> values_;
  Inputs inputs_;
  std::vector<VariableId> trail_;
};

}  // namespace certus
