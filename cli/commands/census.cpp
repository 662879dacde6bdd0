#include "verifier/census/census.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/classifying/effort_option.hpp"
#include "cli/command.hpp"
#include "cli/console.hpp"
#include "solver/base/version.hpp"
#include "solver/dichotomy/atom_space.hpp"
#include "solver/dichotomy/partitions.hpp"
#include "solver/files/atomic_file.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "verifier/census/census_report.hpp"

namespace certus::cli::census_command {
namespace {

CensusScope given_scope(const Arguments& arguments) {
  const CensusScope scope{arguments.integer("atoms", 2, AtomSpace::max_atom_count).value_or(2),
                          given_effort(arguments, census_effort)};
  if (scope.atom_count == 2 && arguments.has("effort")) {
    throw InputError("--effort needs --atoms 3 or more: the census of two atoms is exact");
  }
  return scope;
}

std::vector<CensusColumn> listed_columns(const Arguments& arguments, const CensusScope& scope) {
  std::vector<CensusColumn> all = scope.columns();
  if (!arguments.has("class")) {
    if (scope.atom_count == 2) return all;
    return {all.at(static_cast<std::size_t>(CensusGroup::open))};
  }
  if (!arguments.has("list")) throw InputError("--class filters the list, so it needs --list");
  std::vector<CensusColumn> chosen;
  for (const std::string& name : arguments.texts("class")) {
    const auto named = std::ranges::find(all, name, &CensusColumn::name);
    if (named == all.end()) {
      std::string names;
      for (const CensusColumn& known : all)
        names += fmt::format("{}{}", names.empty() ? "" : ", ", known.name);
      throw InputError(fmt::format("--class takes one of {}; not '{}'", names, name));
    }
    chosen.push_back(*named);
  }
  return chosen;
}

/// Lines of query, tab and class; or the items of a JSON list.
CensusListing listing_of(std::vector<CensusColumn> columns, bool json) {
  const auto describe = [json](const Query& query, std::string_view column, std::string& text) {
    // The text of these queries has nothing that JSON would escape.
    const std::string written = format_query(query);
    text += json ? fmt::format(",\n    {{\"query\": \"{}\", \"class\": \"{}\"}}", written, column)
                 : fmt::format("{}\t{}\n", written, column);
  };
  auto write = [drop_comma = json](std::string_view text) mutable {
    print(text.substr(std::exchange(drop_comma, false) ? 1 : 0));
    flush_output();
  };
  return {std::move(columns), describe, write};
}

ExitCode run(const Arguments& arguments) {
  if (!arguments.operands().empty()) {
    throw InputError(fmt::format("census takes options only, not '{}'", arguments.operands()[0]));
  }
  const CensusScope scope = given_scope(arguments);
  const auto arity = arguments.integer("arity", 1, max_positions / scope.atom_count);
  if (!arity) throw InputError("the option --arity is required");
  const std::optional<std::uint64_t> key = arguments.integer("key", 0, *arity);
  CensusReport report{
      std::string(version_text()), parse_shard(arguments.text("shard").value_or("1/1")), {}, scope};
  const bool lists = arguments.has("list");
  std::vector<CensusColumn> columns = listed_columns(arguments, scope);
  const bool report_to_stdout = arguments.text("output") == "-";
  if (report_to_stdout && lists) throw InputError("--list and -o - would share standard output");
  // Opened first, so that a bad path does not cost a long run.
  std::optional<AtomicFile> output;
  if (arguments.has("output") && !report_to_stdout) output.emplace(*arguments.text("output"));

  stop_on_interrupt();
  const Budget budget{.progress = terminal_progress()};
  const CensusListing listing =
      lists ? listing_of(std::move(columns), arguments.json()) : CensusListing{};
  if (lists && arguments.json()) print("{\n  \"queries\": [");
  for (std::size_t length = key.value_or(0); length <= key.value_or(*arity); ++length) {
    report.rows.push_back(take_census(*arity, length, report.shard, budget, scope, listing));
  }

  const std::string json = census_json(report).dump(2) + '\n';
  if (output) {
    output->stream() << json;
    output->commit();
  }
  if (arguments.json() || report_to_stdout) {
    print(lists ? "\n  ]," + json.substr(1) : json);
  } else if (!lists) {
    print(census_table(report));
  }
  return report.unknown_count() == 0 ? ExitCode::success : ExitCode::unknown;
}

const Registration registration({
    .name = "census",
    .summary = "classify every query of a signature",
    .usage = "--arity K [--key L] [--atoms N] [--list [--class C]...] [--shard I/N] [-o FILE]",
    .description =
        "Counts the queries of two atoms over one relation in each class of the dichotomy, up to "
        "renaming variables and swapping the atoms. Arity 6 takes seconds and arity 7 minutes. "
        "With more atoms it counts those that minimise, split, are in PTIME, are hard, or are left "
        "open, and --list prints the open ones. "
        "Spread larger ones over machines with --shard, and join the reports with 'certus merge'.",
    .options =
        {
            {"arity", "K", "the number of positions of the relation"},
            {"key", "L", "the number of key positions (default: each from 0 to K)"},
            {"atoms", "N", "the number of atoms, from 2 (the default) to 6"},
            effort_option(census_effort),
            {"list", "", "print each query and its class instead of the counts"},
            {"class", "C", "list only the queries of this class", true},
            {"shard", "I/N", "take only share I of N, counted from 1"},
            {"output,o", "FILE", "also write the counts as a JSON report"},
        },
    .examples =
        {
            "certus census --arity 5",
            "certus census --arity 4 --key 2 --list --class triangle-only",
            "certus census --atoms 3 --arity 3",
            "certus census --arity 7 --shard 1/64 -o census-1.json",
        },
    .run = run,
});

}  // namespace
}  // namespace certus::cli::census_command
