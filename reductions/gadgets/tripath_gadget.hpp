#pragma once

// Copies of a tripath, glued at their ends. Nothing here asks what the query's class is or whether
// the tripath is nice: on a mere candidate the same facts come out, and only a solver can tell
// their answer.

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "reductions/facts/fact_row.hpp"
#include "reductions/gadgets/fact_role.hpp"
#include "solver/dichotomy/tripaths/tripath.hpp"

namespace certus {

/// What makes one copy of a tripath: its number, and the names of its root and two leaves.
/// Copies that give an end the same name share the block of that end.
struct TripathCopy {
  std::uint64_t number = 0;
  std::array<std::uint64_t, 3> end_names{};
};

/// A tripath ready to be copied. Each end is glued by an element that the keys of the other two
/// lack. The other elements of those keys are common to all copies, and the rest are private.
class TripathGadget {
 public:
  /// Nothing if an end has no element to glue by. A nice tripath has them.
  static std::optional<TripathGadget> from(const Tripath& candidate);

  [[nodiscard]] const Tripath& tripath() const { return tripath_; }

  /// The values of the fact in the copy, spelled in `row`.
  std::span<const std::string_view> spell(FactId fact, const TripathCopy& copy, FactRow& row) const;
  /// The same with "PAD" outside the key. For a 2way-determined query that is in no solution.
  std::span<const std::string_view> spell_padding(FactId fact, const TripathCopy& copy,
                                                  FactRow& row) const;

 private:
  enum class Scope { common, copy, end };
  struct Spelling {
    Scope scope = Scope::copy;
    std::size_t end = 0;
    std::string stem;
  };

  explicit TripathGadget(Tripath tripath) : tripath_(std::move(tripath)) {}
  void spell_elements(std::span<const ElementId> elements, const TripathCopy& copy,
                      FactRow& row) const;

  Tripath tripath_;
  IdVector<ElementId, Spelling> spellings_;
};

}  // namespace certus
