#pragma once

#include <map>
#include <nlohmann/json_fwd.hpp>
#include <span>
#include <string>
#include <vector>

#include "verifier/campaign/reporting/tally.hpp"
#include "verifier/census/shard.hpp"

namespace certus {

/// The field "format" of a campaign's report, and of its checkpoint.
inline constexpr std::string_view campaign_format = "certus-campaign";
inline constexpr std::uint64_t campaign_format_version = 1;

/// `inconclusive` if nothing failed, but an instance is undecided or no query was checked.
enum class CampaignResult { passed, failed, inconclusive };

struct Failure {
  /// The unit of work that found it, numbered over all shards.
  std::uint64_t unit = 0;
  std::string query;
  QueryClass query_class = QueryClass::unknown;
  Fault fault;
  std::string generator;
  std::uint64_t facts = 0;
  std::string file;
  std::string replay;
};

/// The results of the first `units_done` units of a shard. A unit is a query, or in a campaign on
/// one query a round. A report holds no times, so equal campaigns give equal bytes.
struct CampaignReport {
  std::string program_version;
  /// Without the shard. It identifies the campaign.
  std::string command;
  /// How the units relate.
  Overlap overlap = Overlap::distinct_queries;
  std::uint64_t max_failures = 0;
  /// Of all shards together.
  std::uint64_t unit_count = 0;
  std::uint64_t units_done = 0;
  Shard shard;
  std::map<QueryGroup, Tally> groups;
  /// The first `max_failures`, by unit.
  std::vector<Failure> failures;
  /// About how the one query is written.
  std::vector<std::string> query_warnings;
  /// Where it was read from, for messages; not stored.
  std::string file;

  [[nodiscard]] bool is_complete() const { return units_done == shard.size_within(unit_count); }
  [[nodiscard]] Tally total() const;
  [[nodiscard]] CampaignResult result() const;
  /// The flags whose limits left instances undecided.
  [[nodiscard]] std::vector<std::string_view> limits_to_raise() const;
  /// Why a run without a failure says less than it seems to.
  [[nodiscard]] std::vector<std::string> coverage_warnings() const;
  /// Throws `InputError`, naming `file`, unless both are of one campaign and one number of shards.
  void require_same_campaign(const CampaignReport& other) const;
};

nlohmann::ordered_json campaign_json(const CampaignReport& report);
/// Throws `InputError`, naming `file`.
CampaignReport parse_campaign_report(std::string_view text, const std::string& file);

/// What the unsharded campaign reports. Throws `InputError` if a shard is missing, repeated,
/// unfinished or of another campaign.
CampaignReport merge_campaign_reports(std::span<const CampaignReport> reports);

/// A table by class, the failures, and a closing line.
std::string campaign_summary(const CampaignReport& report);

}  // namespace certus
