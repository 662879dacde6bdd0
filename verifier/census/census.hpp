#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/dichotomy/classify.hpp"
#include "verifier/census/shard.hpp"

namespace certus {

/// Where a census of more than two atoms puts a query: the first that applies.
enum class CensusGroup {
  /// It is equivalent to one of fewer atoms.
  minimises,
  /// It has parts that share no variable.
  splits,
  ptime,
  hard,
  /// No theorem covers it, and the effort found no gadget.
  open,
};

/// How many queries of one signature fall into each column.
struct CensusRow {
  /// The last column, of the queries on which memory ran out.
  static constexpr std::size_t unknown_column = two_atom_classes.size();

  std::size_t arity = 0;
  std::size_t key_length = 0;
  /// By `QueryClass` for two atoms, and by `CensusGroup` for more.
  std::array<std::uint64_t, unknown_column + 1> counts{};

  std::uint64_t& operator[](QueryClass query_class) {
    return counts.at(static_cast<std::size_t>(query_class));
  }
  std::uint64_t operator[](CensusGroup group) const {
    return counts.at(static_cast<std::size_t>(group));
  }
  [[nodiscard]] std::uint64_t total() const;
  void add(const CensusRow& other);
  bool operator==(const CensusRow&) const = default;
};

struct CensusColumn {
  std::size_t index = 0;
  std::string_view name;
};

/// What a census counts, beside the signature.
struct CensusScope {
  std::size_t atom_count = 2;
  /// For each query of more than two atoms.
  std::uint64_t effort = census_effort;

  /// `unknown` comes last.
  [[nodiscard]] std::vector<CensusColumn> columns() const;
  /// Throws `InputError` if the signature is too large.
  [[nodiscard]] std::uint64_t query_count(std::size_t arity) const;
  bool operator==(const CensusScope&) const = default;
};

/// Streams text about some queries, in an order that does not depend on the threads.
struct CensusListing {
  /// Those whose queries are listed.
  std::vector<CensusColumn> columns;
  /// Appends what there is to say of a query. Called from any thread.
  std::function<void(const Query&, std::string_view column, std::string& text)> describe;
  /// Called from the caller's thread, with the text of one or more whole queries.
  std::function<void(std::string_view text)> write;
};

/// Classifies the shard's queries of a signature, in parallel and in constant memory.
/// Throws `LimitReached` if the budget expires.
CensusRow take_census(std::size_t arity, std::size_t key_length, Shard shard, const Budget& budget,
                      const CensusScope& scope = {}, const CensusListing& listing = {});

}  // namespace certus
