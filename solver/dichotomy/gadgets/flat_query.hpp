#pragma once

// A Boolean query, or a union of some, as the arrays of numbers that the gadget search works on.

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "solver/model/query.hpp"

namespace certus {

/// Numbers the constants, then the variables of the background, then those of a branch. In a draft
/// it numbers elements: the same up to `FlatQuery::global_count`, then those of each copy.
using Slot = std::uint32_t;

struct FlatAtom {
  RelationId relation{};
  std::uint32_t key_length = 0;
  std::vector<Slot> terms;
  /// Its place in the query that it came from.
  std::size_t source = 0;
};

/// What a join does with one position of a fact.
struct MatchStep {
  std::uint32_t position = 0;
  Slot slot = 0;
  /// Whether the slot is set here, or else compared.
  bool binds = false;
};

struct SharedVariable {
  Slot slot = 0;
  AtomSet atoms = 0;
};

struct FlatBranch {
  /// In join order: each shares a variable with an earlier one, if it can.
  std::vector<FlatAtom> atoms;
  /// For each atom. Comparisons come as early as they can.
  std::vector<std::vector<MatchStep>> matches;
  std::vector<SharedVariable> shared;
  std::uint32_t variable_count = 0;
};

/// A fresh copy of a branch, entered at one atom and left at another of the same connected part.
struct Move {
  std::uint32_t branch = 0;
  std::uint32_t in = 0;
  std::uint32_t out = 0;
};

struct FlatQuery {
  /// The union of the branches, which are Boolean and number their relations alike.
  static FlatQuery of_union(std::span<const Query> branches);
  /// One connected part of a Boolean query. The other atoms are the background. Moves enter and
  /// leave only at the atoms of `doors`.
  static FlatQuery of_part(const Query& query, AtomSet part, AtomSet doors);

  [[nodiscard]] const FlatAtom& entry(const Move& move) const {
    return branches[move.branch].atoms[move.in];
  }

  std::size_t relation_count = 0;
  std::vector<std::string> constants;
  /// Atoms that every gadget holds once, as forced facts of global elements.
  std::vector<FlatAtom> background;
  /// The constants and the variables of the background.
  Slot global_count = 0;
  std::vector<FlatBranch> branches;
  std::vector<Move> moves;
};

}  // namespace certus
