#include "reductions/gadgets/fork_reduction.hpp"

#include <algorithm>

#include "reductions/gadgets/leaf_partners.hpp"

namespace certus {
namespace {

class ForkWriter {
 public:
  ForkWriter(const TripathGadget& gadget, const RoleSink& sink)
      : gadget_(gadget), tripath_(gadget.tripath()), sink_(sink) {}

  void write_occurrence(ClauseId clause, OccurrenceId occurrence, const LeafPartners& partners) {
    // A shared leaf is named after the earlier of its two occurrences.
    const LeafPartners owners{std::min(occurrence, partners[0]), std::min(occurrence, partners[1])};
    const TripathCopy copy{raw(occurrence) + 1,
                           {raw(clause) + 1, raw(owners[0]) + 1, raw(owners[1]) + 1}};
    // The block of a clause is never padded: that would satisfy a unit clause.
    write(tripath_.ends[0], copy, {Kept::as_pick, occurrence});
    for (const TripathBlock& block : tripath_.blocks) {
      if (!block.a || !block.b) continue;
      write(*block.b, copy, {Kept::unless_picked, occurrence});
      write(*block.a, copy, {Kept::if_picked, occurrence});
    }
    for (std::size_t leaf = 0; leaf < partners.size(); ++leaf) {
      const FactId fact = tripath_.ends[leaf + 1];
      if (partners[leaf] == no_id<OccurrenceId>) {
        write(fact, copy, {Kept::never});
        sink_(RelationId{}, gadget_.spell_padding(fact, copy, row_), {Kept::always});
      } else {
        const bool owns = owners[leaf] == occurrence;
        write(fact, copy, {owns ? Kept::unless_picked : Kept::if_picked, owners[leaf]});
      }
    }
  }

  /// A block cannot be empty, so the empty clause becomes a solution that no repair avoids.
  void write_contradiction() {
    for (const FactId fact : {tripath_.d, tripath_.e}) write(fact, TripathCopy{}, {Kept::always});
  }

 private:
  void write(FactId fact, const TripathCopy& copy, FactRole role) {
    sink_(RelationId{}, gadget_.spell(fact, copy, row_), role);
  }

  const TripathGadget& gadget_;
  const Tripath& tripath_;
  const RoleSink& sink_;
  FactRow row_;
};

}  // namespace

void emit_fork_reduction(const TripathGadget& gadget, const NormalForm& formula,
                         const RoleSink& sink) {
  const auto partners = leaf_partners(formula);
  ForkWriter writer(gadget, sink);
  bool has_empty_clause = false;
  for (const ClauseId clause : formula.cnf.clauses.ids()) {
    has_empty_clause = has_empty_clause || formula.cnf.clauses[clause].empty();
    for (const OccurrenceId occurrence : formula.occurrences(clause)) {
      writer.write_occurrence(clause, occurrence, partners[occurrence]);
    }
  }
  if (has_empty_clause) writer.write_contradiction();
}

}  // namespace certus
