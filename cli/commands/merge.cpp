#include <nlohmann/json.hpp>

#include "cli/campaign_output.hpp"
#include "cli/console.hpp"
#include "solver/files/atomic_file.hpp"
#include "solver/files/text_file.hpp"
#include "verifier/campaign/reporting/report_reader.hpp"
#include "verifier/census/census_report.hpp"

namespace certus::cli::merge_command {
namespace {

template <class Parse>
auto parse_each(const std::vector<std::string>& files, const std::string& first_text,
                const Parse& parse) {
  std::vector reports{parse(first_text, files.front())};
  for (std::size_t i = 1; i < files.size(); ++i)
    reports.push_back(parse(read_text_file(files[i]), files[i]));
  return reports;
}

/// Tells whether standard output is to get JSON.
bool store(const Arguments& arguments, const Json& merged) {
  const std::optional<std::string> path = arguments.text("output");
  if (path && path != "-") {
    refuse_to_overwrite(*path, arguments.operands());
    AtomicFile output(*path);
    output.stream() << merged.dump(2) << '\n';
    output.commit();
  }
  return arguments.json() || path == "-";
}

ExitCode run(const Arguments& arguments) {
  const std::vector<std::string>& files = arguments.operands();
  if (files.empty()) throw InputError("name the reports to merge");
  const std::string first_text = read_text_file(files.front());
  const ReportReader reader(files.front());
  const Json first = reader.parse(first_text);
  const std::string format = first.contains("format") ? reader.text(first, "format") : "";

  if (format == campaign_format) {
    const CampaignReport merged =
        merge_campaign_reports(parse_each(files, first_text, parse_campaign_report));
    return print_campaign(merged, store(arguments, campaign_json(merged)));
  }
  if (format != census_format) reader.refuse("not a report of verify or of census");
  const CensusReport merged =
      merge_census_reports(parse_each(files, first_text, parse_census_report));
  if (const Json json = census_json(merged); store(arguments, json)) {
    print_json(json);
  } else {
    print(census_table(merged));
  }
  return merged.unknown_count() == 0 ? ExitCode::success : ExitCode::unknown;
}

const Registration registration({
    .name = "merge",
    .summary = "join the shards of a campaign or a census",
    .usage = "REPORT... [-o FILE]",
    .description =
        "Joins the JSON reports that 'certus verify --shard' or 'certus census --shard' wrote, "
        "and gives the output and exit status of the unsharded run. It refuses shards that are "
        "missing, repeated, unfinished, or from another command or version.",
    .options = {{"output,o", "FILE", "also write the joined report as JSON"}},
    .examples = {"certus merge campaign/shard-*.json -o campaign/report.json"},
    .run = run,
});

}  // namespace
}  // namespace certus::cli::merge_command
