#include "verifier/campaign/settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "solver/query/atoms/query_text.hpp"
#include "verifier/campaign/reporting/shell_command.hpp"

namespace certus {
namespace {

template <class Value>
void add_option(std::vector<std::string>& words, const char* name, const Value& value) {
  words.emplace_back(name);
  words.push_back(fmt::format("{}", value));
}

void add_range(std::vector<std::string>& words, const QueryRange& range) {
  if (range.atom_count != 2) add_option(words, "--atoms", range.atom_count);
  add_option(words, "--arity", range.max_arity);
  if (range.min_arity != range.max_arity) add_option(words, "--min-arity", range.min_arity);
  if (range.key_length) add_option(words, "--key", *range.key_length);
  if (range.sample_size) {
    add_option(words, "--queries", *range.sample_size);
  } else {
    words.emplace_back("--all");
  }
  for (const QueryClass listed : std::set(range.classes.begin(), range.classes.end())) {
    add_option(words, "--class", to_text(listed));
  }
}

}  // namespace

std::vector<std::string> claim_arguments(const Claim& claim, const TrialLimits& limits) {
  const TrialLimits usual;
  std::vector<std::string> words;
  if (claim != Claim{}) add_option(words, "--claim", to_text(claim));
  if (limits.cert_steps != usual.cert_steps) add_option(words, "--steps", limits.cert_steps);
  if (limits.sat_conflicts != usual.sat_conflicts)
    add_option(words, "--conflicts", limits.sat_conflicts);
  if (limits.program_seconds != usual.program_seconds)
    add_option(words, "--timeout", limits.program_seconds);
  return words;
}

std::string campaign_command(const CampaignSettings& settings) {
  std::vector<std::string> words{"verify"};
  if (settings.query) {
    add_option(words, "-q", format_query(*settings.query));
  } else {
    add_range(words, settings.range);
  }
  std::ranges::move(claim_arguments(settings.claim, settings.limits), std::back_inserter(words));
  add_option(words, "--instances", settings.instances);
  add_option(words, "--seed", settings.seed);
  if (settings.max_failures != CampaignSettings{}.max_failures) {
    add_option(words, "--max-failures", settings.max_failures);
  }
  if (!settings.shrink) words.emplace_back("--no-shrink");
  return certus_command(words);
}

}  // namespace certus
