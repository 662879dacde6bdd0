#include "cli/campaign_output.hpp"

#include <nlohmann/json.hpp>

#include "cli/console.hpp"
#include "solver/files/utf8.hpp"

namespace certus::cli {

ExitCode print_campaign(const CampaignReport& report, bool as_json) {
  if (as_json) {
    print_json(campaign_json(report));
  } else {
    print(printable(campaign_summary(report)));
  }
  warn_all(report.coverage_warnings());
  if (report.result() == CampaignResult::failed) return ExitCode::fault_found;
  return report.result() == CampaignResult::passed ? ExitCode::success : ExitCode::unknown;
}

}  // namespace certus::cli
