#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "solver/sat/sat_solver.hpp"

namespace certus {

/// Counts true literals in unary, as far as is needed so far: output k is true if k inputs are.
class Totalizer {
 public:
  /// Requires some inputs. Has no clauses, and no output unless there is just one input.
  explicit Totalizer(std::span<const Literal> inputs);

  [[nodiscard]] std::size_t input_count() const { return input_count_; }
  [[nodiscard]] std::span<const Literal> outputs() const { return outputs_; }
  /// Adds the outputs up to `count`, or up to the number of inputs.
  void grow_to(std::size_t count, SatSolver& solver);

 private:
  std::size_t input_count_;
  /// None, or the counters of the two halves.
  std::vector<Totalizer> halves_;
  std::vector<Literal> outputs_;
};

}  // namespace certus
