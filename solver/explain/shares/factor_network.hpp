#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/base/jagged.hpp"

namespace certus {

/// A product of functions, each of a few variables with finite domains.
class FactorNetwork {
 public:
  enum class Variable : std::uint32_t {};

  struct Setting {
    Variable variable{};
    std::uint32_t value = 0;
  };

  /// Its values are the numbers below `size`.
  Variable add_variable(std::uint32_t size) { return sizes_.add(size); }
  /// `values` has an entry for each assignment to `scope`, whose first variable changes fastest.
  void add_factor(std::initializer_list<Variable> scope, std::vector<double> values);
  /// A factor that is 0 under all these settings together, and 1 elsewhere. Requires at least one.
  void forbid(std::span<const Setting> settings);

  /// The sum of the product over all assignments. None if that takes more than `work`
  /// multiplications.
  std::optional<double> sum(std::uint64_t work, const Budget& budget) &&;

 private:
  enum class FactorId : std::uint32_t {};
  class Ordering;
  class Elimination;

  IdVector<Variable, std::uint32_t> sizes_;
  /// The settings' values count only in a factor that forbids them, which has no `values_`.
  Jagged<FactorId, Setting> scopes_;
  IdVector<FactorId, std::vector<double>> values_;
};

}  // namespace certus
