#include "reductions/families/query_copies.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "certus/error.hpp"
#include "reductions/facts/variable_sets.hpp"
#include "solver/base/random.hpp"

namespace certus {
namespace {

std::uint64_t extended_hash(std::uint64_t hash, std::uint32_t value) {
  return Random(Random(hash).next() + value).next();
}

}  // namespace

QueryCopies::QueryCopies(const Query& query, std::size_t copy_count)
    : query_(query), constants_(constants_of(query)) {
  const auto is_taken = [&](const std::string& text) { return text.starts_with(stem_); };
  while (std::ranges::any_of(constants_, is_taken)) stem_ += 'a';
  for (const Atom& atom : query.atoms) {
    auto& nodes = nodes_.emplace_back();
    for (const Term& term : atom.terms) {
      const auto* value = std::get_if<Constant>(&term);
      nodes.push_back(static_cast<std::uint32_t>(
          value != nullptr ? std::ranges::find(constants_, value->text) - constants_.begin()
                           : constants_.size() + raw(std::get<VariableId>(term))));
    }
  }
  for (const std::uint32_t node : nodes_[0]) {
    if (std::ranges::count(nodes_[1], node) > 0) shared_nodes_.push_back(node);
  }
  const std::size_t node_count = constants_.size() + copy_count * query.variables.size();
  if (node_count > UINT32_MAX) throw LimitReached("the instance needs more than 2^32 elements");
  unifier_.reset(node_count);
}

bool QueryCopies::share_block(CopyFact left, CopyFact right) {
  if (relation(left) != relation(right)) return false;
  for (std::size_t position = 0; position < query_.relations[relation(left)].key_length;
       ++position) {
    const std::uint32_t one = element(left, position);
    const std::uint32_t other = element(right, position);
    if (one != other && std::max(one, other) < constants_.size()) return false;
    unifier_.unify(one, other);
  }
  return true;
}

std::uint32_t QueryCopies::element(CopyFact fact, std::size_t position) {
  return unifier_.find(in_copy(nodes_[fact.atom][position], fact.copy));
}

void QueryCopies::share_join(std::uint32_t left_copy, std::uint32_t right_copy) {
  for (const std::uint32_t node : shared_nodes_) {
    unifier_.unify(in_copy(node, left_copy), in_copy(node, right_copy));
  }
}

void QueryCopies::spell(std::uint32_t element, FactRow& row) const {
  if (element < constants_.size()) {
    row.value(constants_[element]);
  } else {
    row.value(stem_).number(element - constants_.size());
  }
}

std::uint64_t QueryCopies::block_hash(CopyFact fact) {
  return prefix_hash(fact, query_.relations[relation(fact)].key_length);
}

std::uint64_t QueryCopies::fact_hash(CopyFact fact) { return prefix_hash(fact, arity(fact)); }

bool QueryCopies::has_solution(std::span<const CopyFact> facts) {
  std::vector<std::uint64_t> as_first;
  for (const CopyFact fact : facts) {
    if (const auto hash = join_hash(fact, 0)) as_first.push_back(*hash);
  }
  std::ranges::sort(as_first);
  return std::ranges::any_of(facts, [&](CopyFact fact) {
    const auto hash = join_hash(fact, 1);
    return hash && std::ranges::binary_search(as_first, *hash);
  });
}

std::uint64_t QueryCopies::prefix_hash(CopyFact fact, std::size_t length) {
  std::uint64_t hash = raw(relation(fact));
  for (std::size_t i = 0; i < length; ++i) hash = extended_hash(hash, element(fact, i));
  return hash;
}

std::optional<std::uint64_t> QueryCopies::join_hash(CopyFact fact, std::size_t atom) {
  if (relation(fact) != query_.atoms[atom].relation) return std::nullopt;
  constexpr std::uint32_t unmatched = UINT32_MAX;
  matched_.assign(constants_.size() + query_.variables.size(), unmatched);
  std::iota(matched_.begin(), matched_.begin() + std::ssize(constants_), 0U);
  for (std::size_t position = 0; position < arity(fact); ++position) {
    std::uint32_t& value = matched_[nodes_[atom][position]];
    if (value != unmatched && value != element(fact, position)) return std::nullopt;
    value = element(fact, position);
  }
  std::uint64_t hash = 0;
  for (const std::uint32_t node : shared_nodes_) hash = extended_hash(hash, matched_[node]);
  return hash;
}

void require_two_atoms(const Query& query, std::string_view family) {
  if (query.atoms.size() == 2) return;
  throw InputError(fmt::format("the family {} needs a query of two atoms; this one has {}", family,
                               query.atoms.size()));
}

}  // namespace certus
