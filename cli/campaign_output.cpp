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
  const Tally total = report.total();
  if (total.failed_queries > 0) return ExitCode::fault_found;
  if (total.queries == 0 && report.shard.count == 1) {
    warn("no query is of these classes and suits the claim, so nothing was checked");
    return ExitCode::unknown;
  }
  return total.undecided > 0 ? ExitCode::unknown : ExitCode::success;
}

}  // namespace certus::cli
