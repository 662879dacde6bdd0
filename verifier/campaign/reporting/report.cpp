#include "verifier/campaign/reporting/report.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace certus {
namespace {

std::string group_name(const QueryGroup& group) {
  return fmt::format("{}{}", to_text(group.query_class), group.all_key ? " (all-key)" : "");
}

std::string tally_table(const CampaignReport& report) {
  using Line = std::array<std::string, 10>;
  std::vector<Line> lines{{"class", "queries", "instances", "nontrivial", "certain", "not-certain",
                           "undecided", "largest-k", "beyond-2/3", "failed"}};
  const auto add_line = [&](std::string name, const Tally& tally) {
    using std::to_string;
    lines.push_back({std::move(name), to_string(tally.queries), to_string(tally.instances),
                     to_string(tally.nontrivial), to_string(tally.nontrivial_certain),
                     to_string(tally.nontrivial_not_certain), to_string(tally.undecided),
                     tally.largest_k == 0 ? "-" : to_string(tally.largest_k),
                     fmt::format("{}/{}", tally.beyond_cert2, tally.beyond_cert3),
                     to_string(tally.failed_queries)});
  };
  for (const auto& [group, tally] : report.groups) add_line(group_name(group), tally);
  if (report.groups.size() != 1) add_line("total", report.total());

  std::array<std::size_t, std::tuple_size_v<Line>> widths{};
  for (const Line& line : lines) {
    for (std::size_t i = 0; i < line.size(); ++i) widths[i] = std::max(widths[i], line[i].size());
  }
  std::string table;
  for (const Line& line : lines) {
    table += fmt::format("{:<{}}", line[0], widths[0]);
    for (std::size_t i = 1; i < line.size(); ++i)
      table += fmt::format("  {:>{}}", line[i], widths[i]);
    table += '\n';
  }
  return table;
}

std::string plural(std::uint64_t count, const char* one, const char* many) {
  return fmt::format("{} {}", count, count == 1 ? one : many);
}

std::string advice(const CampaignReport& report) {
  const auto flags = report.limits_to_raise();
  if (flags.empty()) return "; no limit is recorded that a flag would raise";
  return fmt::format("; raise {}", fmt::join(flags, " and "));
}

std::string closing_line(const CampaignReport& report) {
  const Tally total = report.total();
  const std::string instances = plural(total.instances, "instance", "instances");
  std::string line = "no failure in " + instances;
  if (report.result() == CampaignResult::failed) {
    line = fmt::format("failed on {} of {}", total.failed_queries,
                       plural(total.queries, "query", "queries"));
    if (total.failed_queries > report.failures.size()) {
      line += fmt::format("; {} kept", plural(report.failures.size(), "file", "files"));
    }
    if (total.undecided > 0) line += fmt::format("; {} undecided", total.undecided);
  } else if (report.result() == CampaignResult::inconclusive) {
    line = total.undecided == 0
               ? "INCONCLUSIVE: nothing was checked"
               : fmt::format("INCONCLUSIVE: {} undecided of {}", total.undecided, instances);
  }
  if (total.undecided > 0) line += advice(report);
  if (report.shard.count > 1) line += fmt::format(" (shard {})", to_text(report.shard));
  return line + '\n';
}

void require_all_shards(std::span<const CampaignReport> reports) {
  std::vector<std::pair<std::uint64_t, std::string>> files;
  for (const CampaignReport& report : reports) files.emplace_back(report.shard.index, report.file);
  std::ranges::sort(files);
  Shard next{1, reports.front().shard.count};
  for (std::size_t i = 0; i < files.size() && files[i].first <= next.index; ++i, ++next.index) {
    if (files[i].first == next.index) continue;
    throw InputError(files[i].second, 0,
                     fmt::format("shard {} is repeated: {} holds it too",
                                 to_text(Shard{files[i].first, next.count}), files[i - 1].second));
  }
  if (next.index <= next.count) {
    throw InputError(fmt::format("shard {} is missing ({} of {} reports were given)", to_text(next),
                                 files.size(), next.count));
  }
}

}  // namespace

Tally CampaignReport::total() const {
  Tally sum;
  for (const auto& [group, tally] : groups) sum.add(tally, overlap);
  return sum;
}

CampaignResult CampaignReport::result() const {
  const Tally sum = total();
  if (sum.failed_queries > 0) return CampaignResult::failed;
  const bool is_void = sum.queries == 0 && shard.count == 1;
  return sum.undecided > 0 || is_void ? CampaignResult::inconclusive : CampaignResult::passed;
}

std::vector<std::string_view> CampaignReport::limits_to_raise() const {
  const Tally sum = total();
  std::vector<std::string_view> flags;
  if (sum.out_of_steps > 0) flags.emplace_back("--steps");
  if (sum.out_of_conflicts > 0) flags.emplace_back("--conflicts");
  if (sum.out_of_time > 0) flags.emplace_back("--timeout");
  return flags;
}

std::vector<std::string> CampaignReport::coverage_warnings() const {
  const Tally sum = total();
  if (shard.count > 1 || !is_complete()) return {};
  if (sum.queries == 0) {
    return {"no query is of these classes and suits the claim, so nothing was checked"};
  }
  if (sum.one_answer_queries > 0) {
    return {fmt::format("on {} of {}, the nontrivial instances had only one answer",
                        sum.one_answer_queries, plural(sum.queries, "query", "queries"))};
  }
  // One instance, as in a replay, cannot have two answers.
  if (sum.failed_queries > 0 || sum.instances == 1) return {};
  if (sum.nontrivial == 0) return {"simplification alone decided every instance"};
  if (!sum.met_one_answer()) return {};
  return {fmt::format("no nontrivial instance was {}, so only one answer was put to the test",
                      sum.nontrivial_certain == 0 ? "certain" : "not-certain")};
}

void CampaignReport::require_same_campaign(const CampaignReport& other) const {
  std::string cause;
  if (program_version != other.program_version) {
    cause = fmt::format("written by Certus {}, not {}", program_version, other.program_version);
  } else if (command != other.command) {
    cause = fmt::format("it is of another campaign\n  found:    {}\n  expected: {}", command,
                        other.command);
  } else if (shard.count != other.shard.count) {
    cause = fmt::format("shard {} does not go with shard {}", to_text(shard), to_text(other.shard));
  } else if (std::tie(unit_count, overlap, max_failures) !=
             std::tie(other.unit_count, other.overlap, other.max_failures)) {
    cause = "it divides the campaign differently";
  }
  if (!cause.empty()) throw InputError(file, 0, cause);
}

CampaignReport merge_campaign_reports(std::span<const CampaignReport> reports) {
  if (reports.empty()) throw InputError("there are no reports to merge");
  for (const CampaignReport& report : reports) {
    report.require_same_campaign(reports.front());
    if (!report.is_complete()) {
      throw InputError(report.file, 0,
                       fmt::format("shard {} is not finished", to_text(report.shard)));
    }
  }
  require_all_shards(reports);

  CampaignReport merged = reports.front();
  for (const CampaignReport& report : reports.subspan(1)) {
    for (const auto& [group, tally] : report.groups)
      merged.groups[group].add(tally, merged.overlap);
    merged.failures.insert(merged.failures.end(), report.failures.begin(), report.failures.end());
  }
  std::ranges::sort(merged.failures, {}, &Failure::unit);
  merged.failures.resize(std::min<std::uint64_t>(merged.failures.size(), merged.max_failures));
  merged.shard = {};
  merged.units_done = merged.unit_count;
  merged.file.clear();
  return merged;
}

std::string campaign_summary(const CampaignReport& report) {
  std::string text = tally_table(report) + '\n';
  for (const Failure& failure : report.failures) {
    text += fmt::format(
        "FAILED {}: {}\n  query:  {}  ({})\n  file:   {}  ({} fact{})\n  replay: {}\n\n",
        to_text(failure.fault.check), failure.fault.message, failure.query,
        to_text(failure.query_class), failure.file, failure.facts, failure.facts == 1 ? "" : "s",
        failure.replay);
  }
  return text + closing_line(report);
}

}  // namespace certus
