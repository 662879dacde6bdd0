#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <tuple>

#include "solver/dichotomy/classes/query_class.hpp"
#include "verifier/campaign/instances/trial.hpp"

namespace certus {

/// A row of a report. An all-key query has no conflicts, and would dilute the counts of its class.
struct QueryGroup {
  QueryClass query_class = QueryClass::unknown;
  bool all_key = false;
  bool operator<(const QueryGroup& other) const {
    return std::tie(query_class, all_key) < std::tie(other.query_class, other.all_key);
  }
};

/// Whether two tallies are about different queries, or about the same one.
enum class Overlap { distinct_queries, same_query };

/// Counts that come out the same in whatever order tallies are added.
struct Tally {
  std::uint64_t queries = 0;
  std::uint64_t failed_queries = 0;
  /// Queries with a certain instance that Cert_2, or Cert_3, rejected.
  std::uint64_t beyond_cert2 = 0;
  std::uint64_t beyond_cert3 = 0;
  /// Queries of which `met_one_answer` holds. Not counted for a single query, whose rounds may lie
  /// in several shards.
  std::uint64_t one_answer_queries = 0;

  /// Each instance is one of the next three, or else it failed.
  std::uint64_t instances = 0;
  std::uint64_t certain = 0;
  std::uint64_t not_certain = 0;
  std::uint64_t undecided = 0;
  std::uint64_t nontrivial = 0;
  std::uint64_t nontrivial_certain = 0;
  std::uint64_t nontrivial_not_certain = 0;
  /// The undecided instances, by the flag whose limit they reached.
  std::uint64_t out_of_steps = 0;
  std::uint64_t out_of_conflicts = 0;
  std::uint64_t out_of_time = 0;

  std::uint64_t largest_k = 0;
  /// Of the queries that needed `largest_k`, the first by length and then by text.
  std::string largest_k_query;

  /// Requires a tally of just one query.
  void count(const Outcome& outcome, const std::string& query);
  void add(const Tally& other, Overlap overlap);
  /// Whether nothing failed, and there are nontrivial instances, but all of one answer.
  [[nodiscard]] bool met_one_answer() const {
    return failed_queries == 0 && (nontrivial_certain == 0) != (nontrivial_not_certain == 0);
  }
  bool operator==(const Tally&) const = default;
};

struct TallyField {
  const char* name;
  std::uint64_t Tally::*member;
  bool counts_queries = false;
  /// Whether a stored report may lack it, as those of the first release do.
  bool is_optional = false;
};

/// The counts, under their names in JSON.
inline constexpr std::array tally_fields{
    TallyField{"queries", &Tally::queries, true},
    TallyField{"instances", &Tally::instances},
    TallyField{"certain", &Tally::certain},
    TallyField{"not_certain", &Tally::not_certain},
    TallyField{"undecided", &Tally::undecided},
    TallyField{"nontrivial", &Tally::nontrivial},
    TallyField{"nontrivial_certain", &Tally::nontrivial_certain},
    TallyField{"nontrivial_not_certain", &Tally::nontrivial_not_certain},
    TallyField{"failed_queries", &Tally::failed_queries, true},
    TallyField{"beyond_cert2", &Tally::beyond_cert2, true},
    TallyField{"beyond_cert3", &Tally::beyond_cert3, true},
    TallyField{"one_answer_queries", &Tally::one_answer_queries, true, true},
    TallyField{"out_of_steps", &Tally::out_of_steps, false, true},
    TallyField{"out_of_conflicts", &Tally::out_of_conflicts, false, true},
    TallyField{"out_of_time", &Tally::out_of_time, false, true},
};

}  // namespace certus
