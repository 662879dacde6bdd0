#include "reductions/gadgets/leaf_partners.hpp"

#include <cstdlib>

#include "solver/base/assert.hpp"

namespace certus {

IdVector<OccurrenceId, LeafPartners> leaf_partners(const NormalForm& formula) {
  enum class FormulaVariable : std::uint32_t {};
  const IdRange<OccurrenceId> all(formula.cnf.clauses.items().size());
  const auto occurrences_of = Jagged<FormulaVariable, OccurrenceId>::gather(
      formula.stands_for.size(), [&](const auto& emit) {
        for (const OccurrenceId occurrence : all) {
          emit(to_id<FormulaVariable>(std::abs(formula.literal(occurrence))), occurrence);
        }
      });
  IdVector<OccurrenceId, LeafPartners> partners(all.size(),
                                                {no_id<OccurrenceId>, no_id<OccurrenceId>});
  for (const FormulaVariable variable : occurrences_of.ids()) {
    // Three occurrences hold at most two opposite pairs: one for each leaf.
    CERTUS_ASSERT(occurrences_of[variable].size() <= 3);
    std::size_t leaf = 0;
    for (const OccurrenceId positive : occurrences_of[variable]) {
      for (const OccurrenceId negative : occurrences_of[variable]) {
        if (formula.literal(positive) < 0 || formula.literal(negative) > 0) continue;
        partners[positive].at(leaf) = negative;
        partners[negative].at(leaf) = positive;
        ++leaf;
      }
    }
  }
  return partners;
}

}  // namespace certus
