#pragma once

// Lowered queries over small whole numbers, built without the front end, and their meaning.

#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "solver/base/random.hpp"
#include "solver/model/database.hpp"
#include "solver/model/tuples.hpp"
#include "solver/model/union.hpp"

namespace certus::test {

struct UnionShape {
  std::size_t most_branches = 3;
  std::size_t width = 1;
  /// Branches are cycles of this many atoms, perhaps with one more. With 0 they are any 1 to 3.
  std::size_t cycle_length = 0;
  /// The chance of a comparison, of a second one, and half as much of a condition.
  double test_share = 0.6;
  bool may_divide_by_zero = false;
};

/// Over `R(key | a, b)` and `S(key | a, b)`, in that order, or over the one that it uses.
Query random_union(Random& random, const UnionShape& shape);

struct NumberTableShape {
  std::size_t blocks = 3;
  /// Values run from -1 up to this.
  std::int64_t largest_value = 2;
  double conflict_share = 0.7;
  double null_share = 0;
};

Database random_number_tables(const Query& query, const NumberTableShape& shape, Random& random);

/// "NULL" stands for NULL.
using TextTuple = std::vector<std::string>;
using TextTuples = std::set<TextTuple>;

TextTuples as_texts(const Tuples& tuples, const Dictionary& dictionary);

struct LiteralOutcome {
  std::optional<TextTuple> answer;
  bool divides_by_zero = false;
};

/// What a branch makes of a fact for each of its atoms, by plain integer arithmetic.
LiteralOutcome literal_outcome(const Query& query, const Branch& branch, const Database& database,
                               std::span<const FactId> facts);

struct UnionSurvey {
  TextTuples certain;
  TextTuples possible;
  bool divides_by_zero = false;
};

/// Tries all facts for all atoms in every repair.
UnionSurvey survey_union(const Query& query, const Database& database);

}  // namespace certus::test
