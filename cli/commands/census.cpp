#include "verifier/census/census.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/console.hpp"
#include "solver/base/version.hpp"
#include "solver/dichotomy/query_space.hpp"
#include "solver/files/atomic_file.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "verifier/census/census_report.hpp"

namespace certus::cli::census_command {
namespace {

std::vector<QueryClass> listed_classes(const Arguments& arguments) {
  std::vector<QueryClass> all(two_atom_classes.begin(), two_atom_classes.end());
  all.push_back(QueryClass::unknown);
  if (!arguments.has("class")) return all;
  if (!arguments.has("list")) throw InputError("--class filters the list, so it needs --list");
  std::vector<QueryClass> chosen;
  for (const std::string& name : arguments.texts("class")) {
    const std::optional<QueryClass> named = query_class_from_text(name);
    if (!named || std::ranges::count(all, *named) == 0) {
      std::string names;
      for (const QueryClass known : all) {
        names += fmt::format("{}{}", names.empty() ? "" : ", ", to_text(known));
      }
      throw InputError(fmt::format("--class takes one of {}; not '{}'", names, name));
    }
    chosen.push_back(*named);
  }
  return chosen;
}

/// Lines of query, tab and class; or the items of a JSON list.
CensusListing listing_of(std::vector<QueryClass> classes, bool json) {
  const auto describe = [classes = std::move(classes), json](
                            const TwoAtomQuery& query, QueryClass query_class, std::string& text) {
    if (std::ranges::count(classes, query_class) == 0) return;
    // The text of these queries has nothing that JSON would escape.
    const std::string written = format_query(to_query(query));
    text += json ? fmt::format(",\n    {{\"query\": \"{}\", \"class\": \"{}\"}}", written,
                               to_text(query_class))
                 : fmt::format("{}\t{}\n", written, to_text(query_class));
  };
  auto write = [drop_comma = json](std::string_view text) mutable {
    print(text.substr(std::exchange(drop_comma, false) ? 1 : 0));
    flush_output();
  };
  return {describe, write};
}

ExitCode run(const Arguments& arguments) {
  if (!arguments.operands().empty()) {
    throw InputError(fmt::format("census takes options only, not '{}'", arguments.operands()[0]));
  }
  const std::optional<std::uint64_t> arity = arguments.integer("arity", 1, QuerySpace::max_arity);
  if (!arity) throw InputError("the option --arity is required");
  const std::optional<std::uint64_t> key = arguments.integer("key", 0, *arity);
  CensusReport report{std::string(version_text()),
                      parse_shard(arguments.text("shard").value_or("1/1"))};
  const bool lists = arguments.has("list");
  std::vector<QueryClass> classes = listed_classes(arguments);
  const bool report_to_stdout = arguments.text("output") == "-";
  if (report_to_stdout && lists) throw InputError("--list and -o - would share standard output");
  // Opened first, so that a bad path does not cost a long run.
  std::optional<AtomicFile> output;
  if (arguments.has("output") && !report_to_stdout) output.emplace(*arguments.text("output"));

  stop_on_interrupt();
  const Budget budget{.progress = terminal_progress()};
  const CensusListing listing =
      lists ? listing_of(std::move(classes), arguments.json()) : CensusListing{};
  if (lists && arguments.json()) print("{\n  \"queries\": [");
  for (std::size_t length = key.value_or(0); length <= key.value_or(*arity); ++length) {
    report.rows.push_back(take_census(*arity, length, report.shard, budget, listing));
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
    .summary = "classify every two-atom query of a signature",
    .usage = "--arity K [--key L] [--list [--class C]...] [--shard I/N] [-o FILE]",
    .description =
        "Counts the queries of two atoms over one relation in each class of the dichotomy, up to "
        "renaming variables and swapping the atoms. Arity 6 takes seconds and arity 7 minutes. "
        "Spread larger ones over machines with --shard, and join the reports with 'certus merge'.",
    .options =
        {
            {"arity", "K", "the number of positions of the relation"},
            {"key", "L", "the number of key positions (default: each from 0 to K)"},
            {"list", "", "print each query and its class instead of the counts"},
            {"class", "C", "list only the queries of this class", true},
            {"shard", "I/N", "take only share I of N, counted from 1"},
            {"output,o", "FILE", "also write the counts as a JSON report"},
        },
    .examples =
        {
            "certus census --arity 5",
            "certus census --arity 4 --key 2 --list --class triangle-only",
            "certus census --arity 7 --shard 1/64 -o census-1.json",
        },
    .run = run,
});

}  // namespace
}  // namespace certus::cli::census_command
