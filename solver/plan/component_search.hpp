#pragma once

#include <memory>
#include <optional>

#include "solver/plan/lazy_classification.hpp"
#include "solver/plan/solve.hpp"
#include "solver/sat/presolve.hpp"
#include "solver/sat/sat_solver.hpp"

namespace certus {

/// What the searches of one problem share.
struct SearchContext {
  LazyClassification& classification;
  const SolveOptions& options;
  /// Without SAT, only the polynomial algorithms run.
  bool use_sat = true;
};

/// Decides one component by turns of SAT and of the polynomial algorithm that is complete for the
/// query, each turn four times as long as the last. Turns are counted in conflicts and steps, so
/// the result is the same on every run.
///
/// Where that algorithm includes matching, the component must be one that matching saturates
/// and that is no clique-database.
class ComponentSearch {
 public:
  /// The arguments must outlive the search.
  ComponentSearch(const Conflicts& conflicts, const SearchContext& context)
      : conflicts_(conflicts), context_(context) {}

  /// The evidence of a "certain" is a `Proof` that holds only lemmas. With `is_last`, nothing else
  /// waits for a turn. Throws `LimitReached`.
  std::optional<Verdict> take_turn(int turn, bool is_last);

 private:
  std::optional<Verdict> run_sat(std::optional<std::uint64_t> conflict_limit);
  std::optional<Verdict> run_polynomial(const std::optional<CompleteAlgorithm>& complete,
                                        std::uint64_t step_limit);

  const Conflicts& conflicts_;
  const SearchContext& context_;
  std::optional<Presolved> presolved_;
  std::unique_ptr<SatSolver> solver_;
  /// Every smaller k has run to its end, and failed.
  std::size_t k_ = 2;
  bool polynomial_ran_out_of_memory_ = false;
};

}  // namespace certus
