#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "solver/base/budget.hpp"
#include "solver/dichotomy/classes/query_class.hpp"
#include "solver/dichotomy/classes/two_atom_query.hpp"
#include "verifier/census/shard.hpp"

namespace certus {

/// How many queries of one signature fall into each class.
struct CensusRow {
  std::size_t arity = 0;
  std::size_t key_length = 0;
  /// The paper's classes, then `unknown` for the queries on which memory ran out.
  std::array<std::uint64_t, two_atom_classes.size() + 1> counts{};

  std::uint64_t& operator[](QueryClass query_class) {
    return counts.at(static_cast<std::size_t>(query_class));
  }
  std::uint64_t operator[](QueryClass query_class) const {
    return counts.at(static_cast<std::size_t>(query_class));
  }
  [[nodiscard]] std::uint64_t total() const;
  void add(const CensusRow& other);
  bool operator==(const CensusRow&) const = default;
};

/// Streams text about each query, in an order that does not depend on the threads.
struct CensusListing {
  /// Appends what there is to say of a query. Called from any thread.
  std::function<void(const TwoAtomQuery&, QueryClass, std::string& text)> describe;
  /// Called from the caller's thread, with the text of one or more whole queries.
  std::function<void(std::string_view text)> write;
};

/// Classifies the shard's queries of a signature, in parallel and in constant memory.
/// Throws `LimitReached` if the budget expires.
CensusRow take_census(std::size_t arity, std::size_t key_length, Shard shard, const Budget& budget,
                      const CensusListing& listing = {});

}  // namespace certus
