#pragma once

#include <optional>

#include "solver/dichotomy/classes/query_class.hpp"
#include "solver/dichotomy/classes/two_atom_query.hpp"

namespace certus {

/// The first of the paper's syntactic tests that a query passes.
enum class SyntacticCase {
  equal_keys,
  maps_into_a,
  maps_into_b,
  key_a_within_key_b,
  key_b_within_key_a,
  shared_within_key_a,
  shared_within_key_b,
  key_a_not_within_b,
  key_b_not_within_a,
  two_way_determined,
};

SyntacticCase syntactic_case(const TwoAtomQuery& query);

/// Nothing for a 2way-determined query, whose class depends on its tripaths.
std::optional<QueryClass> syntactic_class(SyntacticCase found);

}  // namespace certus
