#pragma once

#include <string>

#include "verifier/campaign/judging/examiner.hpp"
#include "verifier/campaign/reporting/report.hpp"
#include "verifier/campaign/settings.hpp"

namespace certus {

/// Where and how one share of a campaign is run. None of it changes a count.
struct CampaignRun {
  Shard shard;
  /// For the files of failures, and for the two below. It is made when first needed.
  std::string folder;
  /// Whether to keep a checkpoint and the report in the folder, and to go on from what is there.
  bool resumable = false;
  double checkpoint_seconds = 2;
  Budget budget;
};

/// "report.json" or "shard-2-of-4.json" in the folder, and the same with ".checkpoint" after it.
std::string report_path(const CampaignRun& run);
std::string checkpoint_path(const CampaignRun& run);

/// Runs on all jobs. Throws `InputError`, also if the folder holds another campaign, and
/// `LimitReached`, after a last checkpoint, if the budget expires.
CampaignReport run_campaign(const CampaignSettings& settings, const Subject& subject,
                            const CampaignRun& run);

/// Throws `InputError` unless the query is Boolean, of plain atoms, and the claim applies to it.
void require_verifiable(const Query& query, const Claim& claim);
std::vector<std::string> warnings_of(const Query& query);
QueryGroup group_of(const Examiner& examiner);

}  // namespace certus
