// Cert_k looks only at consistent sets of facts, on which a query and its minimised form agree. So
// a theorem that makes it complete for one does for the other. If Cert_k is complete for p and
// Cert_l for q, which has n atoms, then max(k + n, l) suffices for their conjunction: derive each
// solution of q by the derivation for p, and go on by that for q.
//
// Matching is another matter: it needs the two atoms as they are written, so it is never promised.

#include "solver/dichotomy/query_parts.hpp"

#include <algorithm>
#include <array>

#include "solver/base/assert.hpp"
#include "solver/dichotomy/classes/minimal_query.hpp"
#include "solver/dichotomy/classes/two_atom_query.hpp"
#include "solver/dichotomy/known_families.hpp"

namespace certus {
namespace {

/// The classes that promise more than PTIME come first, so the last that a query has is true of it.
constexpr std::array easy_classes{
    QueryClass::trivial,    QueryClass::acyclic_attacks, QueryClass::path_fo,
    QueryClass::path_nl,    QueryClass::cert2,           QueryClass::weak_attack_cycles,
    QueryClass::path_ptime, QueryClass::no_tripath,      QueryClass::triangle_only};

auto rank_of(const QueryPart& part) {
  const auto* found = std::ranges::find(easy_classes, part.known->query_class);
  CERTUS_ASSERT(found != easy_classes.end());
  return std::pair(found - easy_classes.begin(), part.query.atoms.size());
}

/// For two atoms over one relation: the query with one more key position for each constant and head
/// variable, and a variable for it. Facts that hold those values there have the same blocks and
/// solutions as before.
Query with_constants_in_both_keys(const Query& query) {
  std::vector<Term> fixed(query.head.begin(), query.head.end());
  std::array<std::vector<VariableId>, 2> atoms;
  const auto variable_for = [&](const Term& term) {
    if (const auto* variable = std::get_if<VariableId>(&term)) return *variable;
    if (std::ranges::count(fixed, term) == 0) fixed.push_back(term);
    return to_id<VariableId>(query.variables.size() +
                             (std::ranges::find(fixed, term) - fixed.begin()));
  };
  for (std::size_t side = 0; side < 2; ++side) {
    for (const Term& term : query.atoms[side].terms) atoms[side].push_back(variable_for(term));
  }
  for (std::vector<VariableId>& atom : atoms) {
    for (const Term& term : fixed) atom.insert(atom.begin(), variable_for(term));
  }
  return to_query(make_two_atom_query(query.relations.front().key_length + fixed.size(),
                                      std::move(atoms[0]), std::move(atoms[1])));
}

std::optional<Classification> classify_part(const Query& part, const Budget& budget) {
  std::optional<Classification> known = classify_in_known_family(part, budget, Witness::skip);
  if (known || part.atoms.size() != 2) return known;
  // That query may be hard only where two constants are one, so it bounds the part from above.
  known = classify_in_known_family(with_constants_in_both_keys(part), budget, Witness::skip);
  if (known.value().complexity == Complexity::conp_complete) return std::nullopt;
  known->reason.insert(0, "Constants and head variables count as variables of both keys. ");
  return known;
}

std::uint64_t k_for_conjunction(std::span<const QueryPart> parts) {
  std::uint64_t k = 0;
  for (const QueryPart& part : parts) {
    if (k == CompleteAlgorithm::huge_k) break;
    k = std::max<std::uint64_t>(k == 0 ? 0 : k + part.query.atoms.size(), part.known->algorithm->k);
  }
  return k;
}

}  // namespace

std::vector<QueryPart> classified_parts(const Query& query, const Budget& budget) {
  std::vector<QueryPart> parts;
  for (const AtomSet atoms : connected_parts(query)) {
    QueryPart part{atoms, with_separate_relations(restricted_to(query, atoms))};
    part.known = classify_part(part.query, budget);
    if (part.is(Complexity::unknown)) budget.check();
    parts.push_back(std::move(part));
  }
  return parts;
}

std::optional<Classification> ptime_by_parts(std::span<const std::vector<QueryPart>> cases) {
  const QueryPart* hardest = &cases.front().front();
  std::uint64_t k = 0;
  for (const std::vector<QueryPart>& parts : cases) {
    for (const QueryPart& part : parts) {
      if (!part.is(Complexity::ptime)) return std::nullopt;
      if (rank_of(part) > rank_of(*hardest)) hardest = &part;
    }
    k = std::max(k, k_for_conjunction(parts));
  }
  Classification result = *hardest->known;
  result.part = hardest->query;
  result.algorithm->k = k;
  const bool is_alone = cases.size() == 1 && cases.front().size() == 1;
  result.algorithm->theorem += is_alone ? ", applied to the minimised query"
                                        : ", with what is known of the query's other parts";
  if (result.algorithm->with_matching) result.algorithm.reset();
  return result;
}

}  // namespace certus
