#pragma once

#include <array>
#include <vector>

#include "solver/dichotomy/gadgets/draft.hpp"

namespace certus {

/// Whether a draft has solutions that the repair of a satisfying assignment could keep.
enum class Strays {
  none,
  /// Copies might hold one together. Longer arms can part them.
  across_copies,
  /// One lacks a down fact or an up fact, so one copy holds it, however the draft grows.
  within_a_copy,
};

/// Lists the solutions of a query in its drafts. Once its arrays are large enough it allocates
/// nothing.
class StraySearch {
 public:
  /// Both must outlive the search.
  StraySearch(const FlatQuery& query, StepCounter& steps);

  /// Requires a settled draft. Unless `across_copies` is set, those are not looked for.
  Strays worst_in(const Draft& draft, bool across_copies);

 private:
  struct Row {
    const Slot* values = nullptr;
    FactId fact{};
    DraftRole role = DraftRole::forced;
  };

  /// Matches the atoms from `atom` on. The earlier ones lie on these down and up facts.
  void join(std::size_t atom, AtomSet down, AtomSet up);
  bool is_harmless(AtomSet down, AtomSet up);
  bool agree_on(PortSet ports, AtomSet atoms);

  const FlatQuery& query_;
  StepCounter& steps_;
  const Draft* draft_ = nullptr;
  const FlatBranch* branch_ = nullptr;
  bool seeks_across_ = false;
  Strays worst_ = Strays::none;
  IdVector<RelationId, std::vector<Row>> rows_;
  std::vector<Slot> valuation_;
  std::array<FactId, max_atoms> matched_{};
  /// For each port and atom, the atoms whose copies are known to have the same name for the port.
  std::array<std::array<AtomSet, max_atoms>, port_count> agreeing_{};
};

}  // namespace certus
