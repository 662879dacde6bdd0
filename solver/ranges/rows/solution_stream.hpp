#pragma once

#include <functional>
#include <span>
#include <vector>

#include "solver/ranges/rows/join_steps.hpp"

namespace certus {

/// The solutions of a branch on the data as it is, one by one, as counting needs them. A solution
/// is a fact for each step, and may have two facts of one block.
class SolutionStream {
 public:
  /// Gets some solutions, one after the other.
  using Visit = std::function<void(std::span<const FactId> solutions)>;

  /// The arguments must outlive the stream.
  SolutionStream(const Instance& instance, const Branch& branch, AtomSet multiplying,
                 const Budget& budget);

  [[nodiscard]] std::span<const JoinStep> steps() const { return steps_; }
  /// Tasks may run at the same time. How the work is split does not depend on the threads.
  [[nodiscard]] std::size_t task_count() const;
  /// Leaves `risky_conditions` to the caller.
  void run(std::size_t task, const Visit& visit) const;
  /// Those that may raise an error, which counts only on a solution that some repair has.
  [[nodiscard]] std::span<const Expression> risky_conditions() const { return risky_conditions_; }

  [[nodiscard]] ElementId element(const FactId* solution, VariableId variable) const {
    const Place place = places_[variable];
    return steps_[place.step].values(solution[place.step])[place.column];
  }
  /// Sets the elements, by variable, that the expression reads.
  void bind(const FactId* solution, const Expression& expression,
            std::span<ElementId> elements) const;

 private:
  /// Where a variable is first bound.
  struct Place {
    std::size_t step = 0;
    std::size_t column = 0;
  };
  /// What can be tested once a step is joined.
  struct Tests {
    std::vector<Comparison> comparisons;
    std::vector<Expression> conditions;
  };

  void extend(std::span<const FactId> partial, std::size_t width, const Visit& visit) const;
  void drop_failing(std::vector<FactId>& partial, std::size_t width) const;
  [[nodiscard]] bool holds(const FactId* solution, const Comparison& comparison) const;

  const Dictionary& dictionary_;
  const Budget& budget_;
  std::vector<JoinStep> steps_;
  IdVector<VariableId, Place> places_;
  std::vector<Tests> tests_;
  std::vector<Expression> risky_conditions_;
  std::size_t rows_per_task_;
};

}  // namespace certus
