#include "solver/ranges/optimise/totalizer.hpp"

#include <algorithm>

namespace certus {

Totalizer::Totalizer(std::span<const Literal> inputs) : input_count_(inputs.size()) {
  if (inputs.size() == 1) {
    outputs_.push_back(inputs[0]);
    return;
  }
  halves_.reserve(2);
  halves_.emplace_back(inputs.first(inputs.size() / 2));
  halves_.emplace_back(inputs.subspan(inputs.size() / 2));
}

void Totalizer::grow_to(std::size_t count, SatSolver& solver) {
  count = std::min(count, input_count_);
  if (outputs_.size() >= count) return;
  for (Totalizer& half : halves_) half.grow_to(count, solver);
  const std::vector<Literal>& left = halves_[0].outputs_;
  const std::vector<Literal>& right = halves_[1].outputs_;
  std::vector<Literal> clause;
  while (outputs_.size() < count) {
    outputs_.push_back(solver.add_variable());
    const std::size_t total = outputs_.size();
    for (std::size_t i = total - std::min(total, right.size()); i <= std::min(total, left.size());
         ++i) {
      clause = {outputs_.back()};
      if (i > 0) clause.push_back(-left[i - 1]);
      if (i < total) clause.push_back(-right[total - i - 1]);
      solver.add_clause(clause);
    }
  }
}

}  // namespace certus
