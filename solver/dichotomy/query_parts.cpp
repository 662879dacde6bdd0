// Cert_k looks only at consistent sets of facts, on which a query and its minimised form agree. So
// a theorem that makes it complete for one does for the other. If Cert_k is complete for p and
// Cert_l for q, which has n atoms, then max(k + n, l) suffices for their conjunction: derive each
// solution of q by the derivation for p, and go on by that for q.
//
// Matching is another matter: it needs the two atoms as they are written, so it is never promised.

#include "solver/dichotomy/query_parts.hpp"

#include <algorithm>

#include "solver/base/assert.hpp"
#include "solver/dichotomy/classes/minimal_query.hpp"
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
    part.known = classify_in_known_family(part.query, budget, Witness::skip);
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
