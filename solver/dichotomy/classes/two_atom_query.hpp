#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "solver/model/query.hpp"

namespace certus {

/// The paper's q = AB: Boolean, without constants, both atoms over one relation.
struct TwoAtomQuery {
  std::size_t key_length = 0;
  /// The variables are 0 to `variable_count` - 1, and each of them occurs.
  std::size_t variable_count = 0;
  std::vector<VariableId> a;
  std::vector<VariableId> b;

  [[nodiscard]] std::size_t arity() const { return a.size(); }
  [[nodiscard]] std::span<const VariableId> key_of_a() const { return {a.data(), key_length}; }
  [[nodiscard]] std::span<const VariableId> key_of_b() const { return {b.data(), key_length}; }
  bool operator==(const TwoAtomQuery&) const = default;
};

/// Numbers the variables by first occurrence. Requires atoms of equal arity, at least `key_length`.
TwoAtomQuery make_two_atom_query(std::size_t key_length, std::vector<VariableId> a,
                                 std::vector<VariableId> b);

/// Nothing unless `query` is of the paper's kind.
std::optional<TwoAtomQuery> as_two_atom_query(const Query& query);

/// From number 0 on: x, y, z, u, v, w, x7, x8, ...
std::string standard_variable_name(std::size_t number);

/// Over the relation R, with the standard names for its variables.
Query to_query(const TwoAtomQuery& query);

}  // namespace certus
