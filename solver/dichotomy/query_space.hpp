#pragma once

// The two-atom queries of a signature: all of them, or random ones.

#include <cstddef>
#include <cstdint>
#include <functional>

#include "solver/base/random.hpp"
#include "solver/dichotomy/classes/two_atom_query.hpp"

namespace certus {

/// The queries of a signature up to renaming variables and swapping the atoms, A = B included.
/// They come in a fixed order, cut into parts that threads or shards can take independently.
class QuerySpace {
 public:
  /// Beyond it, the number of queries overflows 64 bits.
  static constexpr std::size_t max_arity = 12;

  /// Throws `InputError` unless 1 <= arity <= `max_arity` and key_length <= arity.
  QuerySpace(std::size_t arity, std::size_t key_length);

  /// The number of queries, by Burnside's lemma; it does not depend on the key length.
  [[nodiscard]] std::uint64_t size() const;
  /// Parts differ in size, and some are empty: give shard I of N the parts equal to I modulo N.
  [[nodiscard]] std::size_t part_count() const;

  /// The query passed to `visit` is valid only during the call.
  using Visit = std::function<void(const TwoAtomQuery&)>;
  void for_each_in_part(std::size_t part, const Visit& visit) const;
  void for_each(const Visit& visit) const;

 private:
  std::size_t arity_;
  std::size_t key_length_;
};

/// Any query of the signature may come out. Requires 1 <= arity and key_length <= arity.
TwoAtomQuery random_query(std::size_t arity, std::size_t key_length, Random& random);

/// Any 2way-determined query of the signature may come out. Throws `InputError` if there is none,
/// that is, unless 1 <= key_length < arity.
TwoAtomQuery random_two_way_determined_query(std::size_t arity, std::size_t key_length,
                                             Random& random);

}  // namespace certus
