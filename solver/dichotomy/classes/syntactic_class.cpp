#include "solver/dichotomy/classes/syntactic_class.hpp"

#include <absl/container/fixed_array.h>

#include <algorithm>

namespace certus {
namespace {

/// Whether `atom`, frozen as a fact, is a solution with itself. A mapping from one atom to the
/// other is not enough: it must fix the shared variables.
bool maps_into(const TwoAtomQuery& query, const std::vector<VariableId>& atom) {
  absl::FixedArray<VariableId> image(query.variable_count);
  for (std::size_t i = 0; i < atom.size(); ++i) {
    image[raw(query.a[i])] = image[raw(query.b[i])] = atom[i];
  }
  for (std::size_t i = 0; i < atom.size(); ++i) {
    if (image[raw(query.a[i])] != atom[i] || image[raw(query.b[i])] != atom[i]) return false;
  }
  return true;
}

}  // namespace

SyntacticCase syntactic_case(const TwoAtomQuery& query) {
  if (std::ranges::equal(query.key_of_a(), query.key_of_b())) return SyntacticCase::equal_keys;
  if (maps_into(query, query.a)) return SyntacticCase::maps_into_a;
  if (maps_into(query, query.b)) return SyntacticCase::maps_into_b;

  constexpr unsigned in_a = 1;
  constexpr unsigned in_b = 2;
  constexpr unsigned in_key_a = 4;
  constexpr unsigned in_key_b = 8;
  absl::FixedArray<unsigned> places(query.variable_count, 0);
  for (std::size_t i = 0; i < query.arity(); ++i) {
    places[raw(query.a[i])] |= i < query.key_length ? in_a | in_key_a : in_a;
    places[raw(query.b[i])] |= i < query.key_length ? in_b | in_key_b : in_b;
  }
  const auto within = [&](unsigned subset, unsigned superset) {
    return std::ranges::none_of(
        places, [&](unsigned place) { return (place & (subset | superset)) == subset; });
  };
  if (within(in_key_a, in_key_b)) return SyntacticCase::key_a_within_key_b;
  if (within(in_key_b, in_key_a)) return SyntacticCase::key_b_within_key_a;
  if (within(in_a | in_b, in_key_a)) return SyntacticCase::shared_within_key_a;
  if (within(in_a | in_b, in_key_b)) return SyntacticCase::shared_within_key_b;
  if (!within(in_key_a, in_b)) return SyntacticCase::key_a_not_within_b;
  if (!within(in_key_b, in_a)) return SyntacticCase::key_b_not_within_a;
  return SyntacticCase::two_way_determined;
}

std::optional<QueryClass> syntactic_class(SyntacticCase found) {
  switch (found) {
    case SyntacticCase::equal_keys:
    case SyntacticCase::maps_into_a:
    case SyntacticCase::maps_into_b: return QueryClass::trivial;
    case SyntacticCase::key_a_within_key_b:
    case SyntacticCase::key_b_within_key_a:
    case SyntacticCase::shared_within_key_a:
    case SyntacticCase::shared_within_key_b: return QueryClass::cert2;
    case SyntacticCase::key_a_not_within_b:
    case SyntacticCase::key_b_not_within_a: return QueryClass::sjf_hard;
    case SyntacticCase::two_way_determined: break;
  }
  return std::nullopt;
}

}  // namespace certus
