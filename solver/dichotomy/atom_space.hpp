#pragma once

// The queries of any number of atoms over one relation: all of them, or random ones.

#include <cstddef>
#include <cstdint>
#include <functional>

#include "solver/base/random.hpp"
#include "solver/model/query.hpp"

namespace certus {

/// The Boolean queries without constants of some atoms over one relation R, up to renaming
/// variables and reordering the atoms, with repeated atoms. They come in a fixed order, cut into
/// parts that threads or shards can take independently. `QuerySpace` is the fast case of two atoms.
class AtomSpace {
 public:
  static constexpr std::size_t max_atom_count = 6;

  /// Throws `InputError` unless there are 1 to `max_atom_count` atoms with 1 to 24 positions in
  /// all, and key_length <= arity.
  AtomSpace(std::size_t atom_count, std::size_t arity, std::size_t key_length);

  /// The number of queries, by Burnside's lemma; it does not depend on the key length.
  [[nodiscard]] std::uint64_t size() const;
  /// Parts are small, and many are empty: give shard I of N the parts equal to I modulo N.
  [[nodiscard]] std::size_t part_count() const;

  using Visit = std::function<void(const Query&)>;
  void for_each_in_part(std::size_t part, const Visit& visit) const;
  void for_each(const Visit& visit) const;

  /// Any query of the space may come out, with its atoms in any order.
  [[nodiscard]] Query random_query(Random& random) const;

 private:
  std::size_t atom_count_;
  std::size_t arity_;
  std::size_t key_length_;
};

/// Whether the query neither minimises to fewer atoms nor splits into parts.
bool is_minimal_and_connected(const Query& query);

}  // namespace certus
