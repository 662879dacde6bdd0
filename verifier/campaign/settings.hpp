#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solver/dichotomy/classes/query_class.hpp"
#include "verifier/campaign/judging/claim.hpp"

namespace certus {

/// Queries over one relation, of one or more signatures.
struct QueryRange {
  std::size_t min_arity = 1;
  std::size_t max_arity = 1;
  /// Without it, every key length.
  std::optional<std::size_t> key_length;
  /// How many to draw: with two atoms, evenly over the classes. Without it, all are taken.
  std::optional<std::uint64_t> sample_size;
  /// Empty for every class.
  std::vector<QueryClass> classes;
  std::size_t atom_count = 2;
};

/// Everything that the results of a campaign depend on.
struct CampaignSettings {
  static constexpr std::uint64_t default_instances_for_one_query = 200;
  static constexpr std::uint64_t default_instances_for_each_query = 40;

  /// A Boolean query that binds its columns by position. Without it, `range` says which to take.
  std::optional<Query> query;
  QueryRange range;
  Claim claim;
  TrialLimits limits;
  std::uint64_t seed = 1;
  /// For each query; at least 1.
  std::uint64_t instances = default_instances_for_one_query;
  /// Failures beyond these first ones are only counted. A query has at most one.
  std::uint64_t max_failures = 20;
  bool shrink = true;
};

/// The arguments of `certus verify` that state a claim and its limits, where not the default.
std::vector<std::string> claim_arguments(const Claim& claim, const TrialLimits& limits);

/// The command that runs this campaign. Two campaigns are the same iff their commands are.
std::string campaign_command(const CampaignSettings& settings);

}  // namespace certus
