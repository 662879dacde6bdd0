#pragma once

#include <string>

#include "solver/base/random.hpp"
#include "solver/plan/solve.hpp"
#include "solver/sources/loader/load.hpp"

namespace certus::test {

/// One to four atoms over up to three relations, with any key lengths and some constants.
Query random_conjunctive_query(Random& random, bool with_head);

struct DatabaseShape {
  std::size_t valuations = 10;
  std::size_t domain = 3;
  std::size_t most_blocks = 8;
  std::size_t largest_block = 3;
  double null_share = 0;
  bool keeps_single_facts = true;
};

/// The facts of random valuations of the query, cut down to the shape.
Database random_valuations(const Query& query, const DatabaseShape& shape, Random& random);

/// A database for `R(x | y), S(z | y)`, in which any two facts may conflict or not: a random binary
/// constraint problem. Unlike valuations, these often need a large k.
Instance random_constraint_problem(Random& random, std::size_t blocks_per_side, std::size_t values);

/// For a failure message.
std::string instance_text(const Query& query, const Database& database);

/// Writes the verdict's certificate, and returns what `check` says that it establishes.
std::string checked_claim(const Query& query, const Database& database, const Verdict& verdict);

}  // namespace certus::test
