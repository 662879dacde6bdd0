#pragma once

// A falsifying repair picks a true literal in each clause. Every gadget says of each fact when
// that repair keeps it, and so both directions of all reductions are written once.

#include <functional>

#include "reductions/facts/fact_sink.hpp"
#include "reductions/formulas/normal_form.hpp"

namespace certus {

enum class Kept {
  always,
  never,
  /// The fact is in the block of a clause, and to keep it is to pick the occurrence.
  as_pick,
  if_picked,
  unless_picked,
  if_true,
};

struct FactRole {
  Kept kept = Kept::always;
  /// For `as_pick`, `if_picked` and `unless_picked`.
  OccurrenceId occurrence{};
  /// For `if_true`: a literal of the normal form.
  Literal literal = 0;
};

using RoleSink = std::function<void(RelationId, std::span<const std::string_view>, FactRole)>;

/// The result refers to `sink`.
inline RoleSink ignoring_roles(const FactSink& sink) {
  return [&sink](RelationId relation, std::span<const std::string_view> values, FactRole) {
    sink(relation, values);
  };
}

}  // namespace certus
