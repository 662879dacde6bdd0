#pragma once

// A counterexample as a .cqa file. Its comments give the check, the command that replays it, and
// the formula or the arms where the check is about those.

#include <optional>
#include <string>

#include "verifier/campaign/judging/shrink.hpp"
#include "verifier/campaign/reporting/report.hpp"
#include "verifier/campaign/settings.hpp"

namespace certus {

/// A counterexample on its way to a file.
struct FailureText {
  /// Its `file` is a bare name, which follows from the content. It has no `replay` yet.
  Failure failure;
  std::string content;
};

FailureText describe_failure(const Examiner& examiner, const Counterexample& counterexample,
                             const CampaignSettings& settings);

/// Points `failure` at the file of the same name in `folder`.
void place_failure(Failure& failure, const std::string& folder, const CampaignSettings& settings);

struct Replay {
  CampaignReport report;
  std::optional<std::string> warning;
};

/// Holds the claim of `settings` against the one instance of a .cqa file, which need not come from
/// a campaign. Its query serves if `settings` has none. The file never says what program to run.
/// Throws `InputError`.
Replay replay(const std::string& file, const CampaignSettings& settings, const Subject& subject);

}  // namespace certus
