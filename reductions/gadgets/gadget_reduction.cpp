#include "reductions/gadgets/gadget_reduction.hpp"

#include <algorithm>
#include <bit>

#include "reductions/facts/fact_row.hpp"
#include "reductions/gadgets/leaf_partners.hpp"

namespace certus {
namespace {

struct GadgetCopy {
  std::uint64_t number = 0;
  std::array<std::uint64_t, port_count> port_names{};
  /// The ports that no earlier copy has by the same name.
  PortSet new_ports = private_element;
};

class GadgetCopier {
 public:
  GadgetCopier(const Gadget& gadget, const RoleSink& sink) : gadget_(gadget), sink_(sink) {}

  void write_occurrence(ClauseId clause, bool opens_clause, OccurrenceId occurrence,
                        const LeafPartners& partners) {
    // A shared port is named after the earlier of its two occurrences.
    const LeafPartners owners{std::min(occurrence, partners[0]), std::min(occurrence, partners[1])};
    GadgetCopy copy{raw(occurrence) + 1,
                    {raw(clause) + 1, raw(owners[0]) + 1, raw(owners[1]) + 1},
                    opens_clause ? only_port(0) : global_element};
    write(gadget_.ends[0], copy, {Kept::as_pick, occurrence});
    for (const InnerBlock& block : gadget_.inner) {
      write(block.up, copy, {Kept::unless_picked, occurrence});
      write(block.down, copy, {Kept::if_picked, occurrence});
    }
    for (std::size_t leaf = 0; leaf < partners.size(); ++leaf) {
      const bool owns = owners[leaf] == occurrence;
      if (owns) copy.new_ports |= only_port(leaf + 1);
      if (partners[leaf] == no_id<OccurrenceId>) continue;
      write(gadget_.ends[leaf + 1], copy,
            {owns ? Kept::unless_picked : Kept::if_picked, owners[leaf]});
    }
    write_forced(copy);
  }

  /// A block cannot be empty, so the empty clause becomes a solution that no repair avoids.
  void write_contradiction() {
    const GadgetLink& link = gadget_.links.front();
    for (const FactId fact : {link.down, link.up}) write(fact, GadgetCopy{}, {Kept::always});
    write_forced(GadgetCopy{});
  }

 private:
  /// Each fact is written by the first copy that has it.
  void write_forced(const GadgetCopy& copy) {
    for (const FactId fact : gadget_.forced) {
      const PortSet ports = gadget_.ports_of(fact);
      const bool is_new = ports == global_element
                              ? is_first_copy_
                              : is_identifying(ports) || (ports & copy.new_ports) != 0;
      if (is_new) write(fact, copy, {Kept::always});
    }
    is_first_copy_ = false;
  }

  void write(FactId fact, const GadgetCopy& copy, FactRole role) {
    row_.clear();
    for (const ElementId value : gadget_.facts[fact].values) {
      const auto& [name, ports] = gadget_.elements[value];
      row_.value(name);
      if (ports == global_element) continue;
      row_.text("_").number(ports == private_element ? copy.number
                                                     : copy.port_names[std::countr_zero(ports)]);
    }
    sink_(gadget_.facts[fact].relation, row_.values(), role);
  }

  const Gadget& gadget_;
  const RoleSink& sink_;
  FactRow row_;
  bool is_first_copy_ = true;
};

}  // namespace

void emit_gadget_reduction(const Gadget& gadget, const NormalForm& formula, const RoleSink& sink) {
  const auto partners = leaf_partners(formula);
  GadgetCopier copier(gadget, sink);
  bool has_empty_clause = false;
  for (const ClauseId clause : formula.cnf.clauses.ids()) {
    const IdRange<OccurrenceId> occurrences = formula.occurrences(clause);
    has_empty_clause = has_empty_clause || occurrences.empty();
    for (const OccurrenceId occurrence : occurrences) {
      copier.write_occurrence(clause, occurrence == occurrences.front(), occurrence,
                              partners[occurrence]);
    }
  }
  if (has_empty_clause) copier.write_contradiction();
}

}  // namespace certus
