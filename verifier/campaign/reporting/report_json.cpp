// The stored form of a campaign's report, which docs/campaigns.md describes.

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "verifier/campaign/reporting/report.hpp"
#include "verifier/campaign/reporting/report_reader.hpp"

namespace certus {
namespace {

void write_counts(ReportJson& json, const Tally& tally) {
  for (const TallyField& field : tally_fields) json[field.name] = tally.*field.member;
}

class CampaignReader : ReportReader {
 public:
  using ReportReader::ReportReader;

  [[nodiscard]] CampaignReport read(std::string_view content) const {
    const ReportJson json = parse(content);
    if (!json.contains("format") || text(json, "format") != campaign_format)
      refuse("not a report of verify");
    if (const auto version = number(json, "version", 1, UINT64_MAX);
        version > campaign_format_version) {
      refuse(fmt::format("format version {} needs a newer Certus", version));
    }
    CampaignReport report{
        .program_version = text(json, "certus"),
        .command = text(json, "command"),
        .overlap = flag(json, "one_query") ? Overlap::same_query : Overlap::distinct_queries,
        .max_failures = count(json, "max_failures"),
        .unit_count = number(json, "units", 0, UINT64_MAX),
        .file = file()};
    report.shard.count = number(part(json, "shard"), "count", 1, Shard::max_count);
    report.shard.index = number(part(json, "shard"), "index", 1, report.shard.count);
    report.units_done = number(json, "units_done", 0, report.shard.size_within(report.unit_count));
    for (const ReportJson& row : list(json, "classes")) {
      const QueryGroup group{class_of(row), flag(row, "all_key")};
      if (!report.groups.emplace(group, read_tally(row)).second) refuse("a class is listed twice");
    }
    for (const ReportJson& failure : list(json, "failures")) {
      report.failures.push_back(read_failure(failure));
    }
    if (json.contains("warnings")) report.query_warnings = read_query_warnings(json, report);
    const Tally total = report.total();
    for (const TallyField& counted : tally_fields) {
      if (count(json, counted) != total.*counted.member) {
        refuse(fmt::format("'{}' is not the sum over the classes", counted.name));
      }
    }
    if (report.failures.size() != std::min(total.failed_queries, report.max_failures)) {
      refuse("'failures' does not go with 'failed_queries'");
    }
    return report;
  }

 private:
  /// Small enough that sums over shards do not overflow.
  [[nodiscard]] std::uint64_t count(const ReportJson& json, const std::string& name) const {
    return number(json, name, 0, std::uint64_t{1} << 50);
  }

  [[nodiscard]] std::uint64_t count(const ReportJson& json, const TallyField& field) const {
    return field.is_optional && !json.contains(field.name) ? 0 : count(json, field.name);
  }

  /// The other warnings follow from the counts.
  [[nodiscard]] std::vector<std::string> read_query_warnings(const ReportJson& json,
                                                             const CampaignReport& report) const {
    std::vector<std::string> warnings;
    for (const ReportJson& warning : list(json, "warnings")) {
      if (!warning.is_string()) refuse("'warnings' must be a list of strings");
      warnings.push_back(warning.get<std::string>());
    }
    for (const std::string& warning : report.coverage_warnings()) std::erase(warnings, warning);
    return warnings;
  }

  [[nodiscard]] QueryClass class_of(const ReportJson& json) const {
    const std::optional<QueryClass> named = query_class_from_text(text(json, "class"));
    if (!named) refuse("'class' names no class");
    return *named;
  }

  [[nodiscard]] Tally read_tally(const ReportJson& json) const {
    Tally tally{.largest_k = count(json, "largest_k"),
                .largest_k_query = text(json, "largest_k_query")};
    for (const TallyField& counted : tally_fields) tally.*counted.member = count(json, counted);
    return tally;
  }

  [[nodiscard]] Failure read_failure(const ReportJson& json) const {
    const std::optional<Check> check = check_named(text(json, "check"));
    if (!check) refuse("'check' names no check");
    return {number(json, "unit", 0, UINT64_MAX),
            text(json, "query"),
            class_of(json),
            {*check, text(json, "message")},
            text(json, "generator"),
            count(json, "facts"),
            text(json, "file"),
            text(json, "replay")};
  }
};

}  // namespace

ReportJson campaign_json(const CampaignReport& report) {
  ReportJson json;
  json["format"] = campaign_format;
  json["version"] = campaign_format_version;
  json["certus"] = report.program_version;
  json["command"] = report.command;
  json["shard"] = {{"index", report.shard.index}, {"count", report.shard.count}};
  json["one_query"] = report.overlap == Overlap::same_query;
  json["max_failures"] = report.max_failures;
  json["units"] = report.unit_count;
  json["units_done"] = report.units_done;
  if (report.is_complete()) {
    constexpr std::array result_names{"passed", "failed", "inconclusive"};
    json["result"] = result_names.at(static_cast<std::size_t>(report.result()));
  }
  json["raise"] = report.limits_to_raise();
  json["warnings"] = report.query_warnings;
  for (const std::string& warning : report.coverage_warnings()) json["warnings"].push_back(warning);
  write_counts(json, report.total());
  json["classes"] = ReportJson::array();
  for (const auto& [group, tally] : report.groups) {
    ReportJson row{{"class", to_text(group.query_class)}, {"all_key", group.all_key}};
    write_counts(row, tally);
    row["largest_k"] = tally.largest_k;
    row["largest_k_query"] = tally.largest_k_query;
    json["classes"].push_back(std::move(row));
  }
  json["failures"] = ReportJson::array();
  for (const Failure& failure : report.failures) {
    json["failures"].push_back({{"query", failure.query},
                                {"file", failure.file},
                                {"class", to_text(failure.query_class)},
                                {"check", to_text(failure.fault.check)},
                                {"message", failure.fault.message},
                                {"facts", failure.facts},
                                {"generator", failure.generator},
                                {"unit", failure.unit},
                                {"replay", failure.replay}});
  }
  return json;
}

CampaignReport parse_campaign_report(std::string_view text, const std::string& file) {
  return CampaignReader(file).read(text);
}

}  // namespace certus
