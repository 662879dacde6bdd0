#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "reductions/facts/fact_sink.hpp"
#include "solver/dichotomy/query_space.hpp"
#include "solver/dichotomy/tripaths/tripath_search.hpp"
#include "solver/plan/solve.hpp"

namespace certus::test {

inline constexpr std::string_view q2_text = "R(x,u | x,y), R(u,y | x,z)";
inline constexpr std::string_view q7_text =
    "R(x1,x2,x3,y1,y1,y2,y3,z1,z2,z3 | z4,z4,z4,z4), "
    "R(x3,x1,x2,y3,y1,y1,y2,z2,z3,z4 | z1,z2,z3,z4)";

inline Answer sat_answer(const Query& query, const Database& database) {
  return solve(query, database, {.algorithm = Algorithm::sat}).answer;
}

inline std::size_t emitted_count(const std::function<void(const FactSink&)>& emit) {
  std::size_t count = 0;
  emit([&](RelationId, auto) { ++count; });
  return count;
}

/// Every query of the paper's kind that has one of the classes, from one arity to another.
inline std::vector<Query> queries_of_classes(std::size_t lowest_arity, std::size_t highest_arity,
                                             const std::vector<QueryClass>& classes) {
  const Budget budget;
  TripathSearch search(budget);
  std::vector<Query> queries;
  for (std::size_t arity = lowest_arity; arity <= highest_arity; ++arity) {
    for (std::size_t key_length = 0; key_length <= arity; ++key_length) {
      QuerySpace(arity, key_length).for_each([&](const TwoAtomQuery& query) {
        if (std::ranges::count(classes, search.class_of(query)) > 0) {
          queries.push_back(to_query(query));
        }
      });
    }
  }
  return queries;
}

}  // namespace certus::test
