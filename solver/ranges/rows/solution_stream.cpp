// A pipeline of look-ups over batches. A batch is passed on as soon as it is full, so memory does
// not grow with the number of solutions.

#include "solver/ranges/rows/solution_stream.hpp"

#include <algorithm>
#include <numeric>

#include "solver/query/expressions/evaluate.hpp"
#include "solver/query/expressions/values.hpp"

namespace certus {
namespace {

constexpr std::size_t solutions_per_batch = 2048;

}  // namespace

SolutionStream::SolutionStream(const Instance& instance, const Branch& branch, AtomSet multiplying,
                               const Budget& budget)
    : dictionary_(instance.database.dictionary()),
      budget_(budget),
      steps_(plan_join_steps(instance, branch, multiplying, budget)),
      places_(instance.query.variables.size()),
      tests_(steps_.size()),
      rows_per_task_(std::max<std::size_t>(256, steps_.front().rows.size() / 64 + 1)) {
  for (std::size_t step = steps_.size(); step-- > 0;) {
    const auto variables = variables_by_position(instance.query.atoms[steps_[step].atom]);
    for (std::size_t column = 0; column < variables.size(); ++column) {
      if (variables[column] != no_id<VariableId>) places_[variables[column]] = {step, column};
    }
  }
  for (const Comparison& comparison : branch.comparisons) {
    const std::size_t step =
        std::max(places_[comparison.left].step, places_[comparison.right].step);
    tests_[step].comparisons.push_back(comparison);
  }
  for (const Expression& condition : branch.conditions) {
    std::size_t step = 0;
    for_each_input(condition, [&](const Expression& input) {
      step = std::max(step, places_[to_id<VariableId>(input.index)].step);
    });
    (can_fail(condition) ? risky_conditions_ : tests_[step].conditions).push_back(condition);
  }
}

std::size_t SolutionStream::task_count() const {
  return (steps_.front().rows.size() + rows_per_task_ - 1) / rows_per_task_;
}

void SolutionStream::run(std::size_t task, const Visit& visit) const {
  const JoinStep& scanned = steps_.front();
  const std::size_t end = std::min(scanned.rows.size(), (task + 1) * rows_per_task_);
  std::vector<FactId> batch;
  for (std::size_t first = task * rows_per_task_; first < end; first += solutions_per_batch) {
    batch.resize(std::min(solutions_per_batch, end - first));
    for (std::size_t i = 0; i < batch.size(); ++i) {
      batch[i] = FactId{scanned.first_fact + scanned.rows[first + i]};
    }
    drop_failing(batch, 1);
    extend(batch, 1, visit);
  }
}

void SolutionStream::extend(std::span<const FactId> partial, std::size_t width,
                            const Visit& visit) const {
  budget_.check();
  if (partial.empty()) return;
  if (width == steps_.size()) return visit(partial);
  const JoinStep& step = steps_[width];
  const std::size_t count = partial.size() / width;
  const std::size_t key_width = step.shared.size();
  std::vector<ElementId> keys(count * key_width);
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t k = 0; k < key_width; ++k) {
      keys[i * key_width + k] = element(&partial[i * width], step.shared[k]);
    }
  }
  std::vector<std::size_t> columns(key_width);
  std::iota(columns.begin(), columns.end(), 0);
  const auto groups = step.index->find({keys.data(), key_width, count}, columns, budget_);

  std::vector<FactId> longer;
  const auto pass_on = [&] {
    drop_failing(longer, width + 1);
    extend(longer, width + 1, visit);
    longer.clear();
  };
  for (std::size_t i = 0; i < count; ++i) {
    if (groups[i] == no_id<GroupId>) continue;
    for (const FactId fact : step.matches[groups[i]]) {
      for (const FactId earlier : partial.subspan(i * width, width)) longer.push_back(earlier);
      longer.push_back(fact);
      if (longer.size() >= solutions_per_batch * (width + 1)) pass_on();
    }
  }
  pass_on();
}

void SolutionStream::drop_failing(std::vector<FactId>& partial, std::size_t width) const {
  const Tests& tests = tests_[width - 1];
  if (tests.comparisons.empty() && tests.conditions.empty()) return;
  std::vector<ElementId> elements(places_.size());
  const Inputs inputs = element_inputs(elements, dictionary_);
  std::size_t kept = 0;
  for (std::size_t start = 0; start < partial.size(); start += width) {
    const FactId* solution = &partial[start];
    const auto is_met = [&](const Comparison& comparison) { return holds(solution, comparison); };
    if (!std::all_of(tests.comparisons.begin(), tests.comparisons.end(), is_met)) continue;
    for (const Expression& condition : tests.conditions) bind(solution, condition, elements);
    if (!all_hold(tests.conditions, inputs)) continue;
    for (std::size_t i = 0; i < width; ++i) partial[kept++] = solution[i];
  }
  partial.resize(kept);
}

bool SolutionStream::holds(const FactId* solution, const Comparison& comparison) const {
  const ElementId left = element(solution, comparison.left);
  const ElementId right = element(solution, comparison.right);
  if (left == null_element || right == null_element) return false;
  if (left == right) return comparison.op == Operator::less_equal;
  return comparison.op == Operator::not_equal ||
         std::is_lt(
             compare_canonical(dictionary_.text(left), dictionary_.text(right), comparison.type));
}

void SolutionStream::bind(const FactId* solution, const Expression& expression,
                          std::span<ElementId> elements) const {
  for_each_input(expression, [&](const Expression& input) {
    elements[input.index] = element(solution, to_id<VariableId>(input.index));
  });
}

}  // namespace certus
