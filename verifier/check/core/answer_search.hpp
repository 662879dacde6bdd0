#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "verifier/check/core/backtracking_plan.hpp"

namespace certus {

using ValueSet = absl::flat_hash_set<Values>;

/// The checker's own join.
class AnswerSearch {
 public:
  /// Gets the number of a branch, a fact for each of its atoms, and the outputs, of which NULL is
  /// none.
  using SolutionVisitor = std::function<void(std::size_t branch, std::span<const FactId> facts,
                                             std::span<const std::optional<std::string>> outputs)>;

  /// The arguments must outlive the search.
  AnswerSearch(const Query& query, const Database& database, const Budget& budget);

  /// The answers in a repair, or with null in some repair.
  ValueSet answers(const Repair* repair, AnswerTexts& texts);
  /// Those of `candidates` that are answers in the repair.
  ValueSet answers_among(const ValueSet& candidates, const Repair& repair, AnswerTexts& texts);
  /// The facts that give this answer in the repair.
  std::optional<std::vector<FactId>> solution(const Values& answer, const Repair& repair,
                                              AnswerTexts& texts);
  /// Visits each solution that has at most one fact of each block.
  void for_each_solution(const SolutionVisitor& visit);

 private:
  /// Which facts a solution may have.
  enum class Scope { database, repair, some_repair };
  /// Of the output variables of a branch.
  struct Binding {
    std::size_t branch = 0;
    Values values;
  };
  using Visit = std::function<void()>;

  void begin(std::size_t branch, bool are_outputs_given, Scope scope, const Repair* repair);
  /// Calls `visit` at least once for each binding of the output variables that may have a solution.
  void find_bindings(std::size_t depth, const Visit& visit);
  bool find_one(std::size_t depth);
  void find_all(std::size_t depth, const Visit& visit);
  /// Chooses each fitting fact in turn, until `visit` returns true; they then stay chosen.
  template <class Continue>
  bool try_facts(std::size_t depth, const Continue& visit);
  [[nodiscard]] bool is_allowed(FactId fact) const;
  bool has_solution(const Binding& binding, Scope scope, const Repair* repair);
  /// Calls `visit` with each answer in the scope, and a binding that gives it.
  void for_each_answer(Scope scope, const Repair* repair, AnswerTexts& texts,
                       const std::function<void(Values answer, Binding binding)>& visit);
  [[nodiscard]] std::vector<FactId> facts_by_atom(std::size_t branch) const;
  /// All bindings that could give the answer.
  std::vector<Binding> bindings_for(const Values& answer, AnswerTexts& texts);

  Matcher matcher_;
  Ticker ticker_;
  /// For each branch, without and with given outputs.
  std::vector<std::array<std::optional<BacktrackingPlan>, 2>> plans_;
  /// Made when first needed, for the branches that compute outputs.
  std::optional<absl::flat_hash_map<Values, std::vector<Binding>>> computed_bindings_;

  const BacktrackingPlan* plan_ = nullptr;
  Scope scope_ = Scope::database;
  const Repair* repair_ = nullptr;
  /// By depth; `no_id` where there is none yet.
  std::vector<FactId> chosen_;
  /// By depth: the values that have been dealt with, and whether they led to a solution.
  std::vector<absl::flat_hash_map<Values, bool>> memos_;
};

}  // namespace certus
