#pragma once

#include "cli/command.hpp"
#include "verifier/campaign/reporting/report.hpp"

namespace certus::cli {

/// Prints a report of `verify` or `merge`, and gives the exit status that goes with it.
ExitCode print_campaign(const CampaignReport& report, bool as_json);

}  // namespace certus::cli
