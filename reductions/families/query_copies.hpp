#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "reductions/facts/fact_row.hpp"
#include "solver/dichotomy/tripaths/unifier.hpp"
#include "solver/model/query.hpp"

namespace certus {

/// The fact that one atom gives in one copy of a query.
struct CopyFact {
  std::uint32_t copy = 0;
  std::uint32_t atom = 0;
};

/// Solutions of a query of two atoms, as general as they can be, given that some of their facts
/// share a block. Its elements are numbers; the query's constants come first.
class QueryCopies {
 public:
  QueryCopies(const Query& query, std::size_t copy_count);

  /// Puts two facts into one block. False if their relations or constants rule that out.
  bool share_block(CopyFact left, CopyFact right);
  /// Gives two copies the same values for the variables that are in both atoms.
  void share_join(std::uint32_t left_copy, std::uint32_t right_copy);

  [[nodiscard]] RelationId relation(CopyFact fact) const {
    return query_.atoms[fact.atom].relation;
  }
  [[nodiscard]] std::size_t arity(CopyFact fact) const { return nodes_[fact.atom].size(); }
  std::uint32_t element(CopyFact fact, std::size_t position);
  /// Starts a value in `row`: the constant, or a word that is no constant and can be extended.
  void spell(std::uint32_t element, FactRow& row) const;

  // The three below compare hashes. A collision can only make them err towards "equal".

  std::uint64_t block_hash(CopyFact fact);
  std::uint64_t fact_hash(CopyFact fact);
  /// Whether the facts satisfy the query, in any way at all.
  bool has_solution(std::span<const CopyFact> facts);

 private:
  [[nodiscard]] std::size_t in_copy(std::uint32_t node, std::uint32_t copy) const {
    return node < constants_.size() ? node : node + copy * query_.variables.size();
  }
  std::uint64_t prefix_hash(CopyFact fact, std::size_t length);
  /// If the fact matches the atom: the hash of the values that it gives to the shared variables.
  std::optional<std::uint64_t> join_hash(CopyFact fact, std::size_t atom);

  Query query_;
  std::vector<std::string> constants_;
  std::string stem_ = "a";
  /// For each atom, the node of each term in copy 0.
  std::vector<std::vector<std::uint32_t>> nodes_;
  Unifier unifier_;
  std::vector<std::uint32_t> shared_nodes_;
  std::vector<std::uint32_t> matched_;
};

/// Throws `InputError`, in the name of the family, for any other number of atoms.
void require_two_atoms(const Query& query, std::string_view family);

}  // namespace certus
