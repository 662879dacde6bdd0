#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "cli/campaign_output.hpp"
#include "cli/console.hpp"
#include "cli/query_argument.hpp"
#include "reductions/instance_file.hpp"
#include "solver/dichotomy/atom_space.hpp"
#include "solver/dichotomy/query_space.hpp"
#include "verifier/campaign/campaign.hpp"
#include "verifier/campaign/failure_file.hpp"

namespace certus::cli::verify_command {
namespace {

constexpr std::uint64_t default_sample_size = 120;
constexpr std::uint64_t largest_count = 1'000'000'000'000;

void refuse_with(const Arguments& arguments, std::string_view given,
                 std::initializer_list<const char*> options) {
  for (const char* option : options) {
    if (arguments.has(option))
      throw InputError(fmt::format("--{} does not go with {}", option, given));
  }
}

QueryClass class_named(const std::string& name, std::size_t atom_count) {
  const std::optional<QueryClass> named = query_class_from_text(name);
  if (named && (atom_count != 2 || std::ranges::count(two_atom_classes, *named) > 0)) return *named;
  std::string names;
  for (const QueryClass listed : two_atom_classes) names += fmt::format("{}, ", to_text(listed));
  if (atom_count != 2) names += "fork-gadget, unknown, or another class that classify prints, ";
  throw InputError(fmt::format("--class takes one of {}not '{}'", names, name));
}

QueryRange range_of(const Arguments& arguments) {
  const auto arity = arguments.integer("arity", 1, QuerySpace::max_arity);
  if (!arity) throw InputError("say what to verify: -q QUERY, --arity K or --replay FILE");
  QueryRange range{arguments.integer("min-arity", 1, *arity).value_or(*arity), *arity,
                   arguments.integer("key", 0, *arity)};
  range.atom_count = arguments.integer("atoms", 1, AtomSpace::max_atom_count).value_or(2);
  if (arguments.has("all")) {
    refuse_with(arguments, "--all", {"queries"});
  } else {
    range.sample_size = arguments.integer("queries", 1, 1'000'000).value_or(default_sample_size);
  }
  for (const std::string& name : arguments.texts("class"))
    range.classes.push_back(class_named(name, range.atom_count));
  return range;
}

CampaignSettings settings_of(const Arguments& arguments) {
  CampaignSettings settings;
  if (const auto query = given_query(arguments)) settings.query = bound_by_position(*query);
  if (settings.query || arguments.has("replay")) {
    refuse_with(arguments, settings.query ? "-q" : "--replay",
                {"atoms", "arity", "min-arity", "key", "all", "queries", "class"});
  } else {
    settings.range = range_of(arguments);
    settings.instances = CampaignSettings::default_instances_for_each_query;
  }
  if (const auto text = arguments.text("claim")) settings.claim = parse_claim(*text);
  if (arguments.has("timeout") && settings.claim.kind != Claim::Kind::program) {
    throw InputError(
        "--timeout limits the program of --claim exec:PROGRAM; see --steps for others");
  }
  TrialLimits& limits = settings.limits;
  limits.program_seconds = arguments.real("timeout", 0.001, 1e6).value_or(limits.program_seconds);
  limits.cert_steps = arguments.integer("steps", 1).value_or(limits.cert_steps);
  limits.sat_conflicts = arguments.integer("conflicts", 1).value_or(limits.sat_conflicts);
  settings.instances =
      arguments.integer("instances", 1, largest_count).value_or(settings.instances);
  settings.max_failures =
      arguments.integer("max-failures", 0, largest_count).value_or(settings.max_failures);
  settings.seed = arguments.integer("seed").value_or(settings.seed);
  settings.shrink = !arguments.has("no-shrink");
  return settings;
}

CampaignReport run_or_resume(const Arguments& arguments, const CampaignSettings& settings) {
  const CampaignRun run{.shard = parse_shard(arguments.text("shard").value_or("1/1")),
                        .folder = arguments.text("output").value_or("certus-failures"),
                        .resumable = arguments.has("output"),
                        .budget = {.progress = terminal_progress()}};
  if (run.folder.empty() || run.folder == "-") throw InputError("-o needs the name of a folder");
  std::error_code ignored;
  const bool was_finished = run.resumable && std::filesystem::exists(report_path(run), ignored);
  try {
    const Subject subject = certus_subject(settings.query ? default_effort : census_effort);
    CampaignReport report = run_campaign(settings, subject, run);
    if (was_finished) {
      warn(fmt::format("nothing was run: {} is finished; remove it to start over",
                       report_path(run)));
    }
    return report;
  } catch (const LimitReached& limit) {
    throw LimitReached(fmt::format("{}; {}", limit.what(),
                                   run.resumable ? "the same command goes on from here"
                                                 : "with -o DIR a campaign can be resumed"));
  }
}

ExitCode run(const Arguments& arguments) {
  if (!arguments.operands().empty()) {
    throw InputError(fmt::format("verify takes options only, not '{}'", arguments.operands()[0]));
  }
  const CampaignSettings settings = settings_of(arguments);
  stop_on_interrupt();
  if (const auto file = arguments.text("replay")) {
    refuse_with(arguments, "--replay",
                {"instances", "seed", "shard", "output", "max-failures", "no-shrink"});
    const Replay replayed = replay(*file, settings, certus_subject());
    if (replayed.warning) warn(*replayed.warning);
    return print_campaign(replayed.report, arguments.json());
  }
  return print_campaign(run_or_resume(arguments, settings), arguments.json());
}

const Registration registration({
    .name = "verify",
    .summary = "test the dichotomy, or a claim of your own, against SAT",
    .usage = "(-q QUERY | [--atoms N] --arity K [--key L] [--all | --queries N] | --replay FILE) "
             "[--claim C] "
             "[--instances N] [--seed S] [--shard I/N] [-o DIR]",
    .description =
        "Runs the polynomial algorithms and the reductions against the SAT oracle, on instances "
        "made to expose a wrong claim. A failure is shrunk to a .cqa file, and the exit status is "
        "1; it is 3 if an instance reached a limit, and the last line then names the flag to "
        "raise. The table's 'certain' and 'not-certain' split "
        "the nontrivial instances, and 'beyond-2/3' counts the queries on which Cert_2 and Cert_3 "
        "missed a certain one. The program of exec:PROGRAM gets a .cqa file as its last argument, "
        "and prints 'certain' or 'not-certain', or exits with 20 or 10.",
    .options =
        {
            {"query,q", "QUERY", "one Boolean query of plain atoms"},
            letters_option(),
            {"arity", "K", "queries over one relation of this arity"},
            {"atoms", "N", "the number of their atoms (default: 2)"},
            {"min-arity", "J", "also take the arities from J up"},
            {"key", "L", "the number of key positions (default: each from 0 to K)"},
            {"all", "", "take every query"},
            {"queries", "N",
             "take N random queries; with two atoms, evenly over the classes (default: 120)"},
            {"class", "C", "take only queries of this class", true},
            {"instances", "N", "instances for each query (default: 200 with -q, else 40)"},
            {"claim", "C", "test cert:K, matching, combined:K or exec:PROGRAM, not the theorems"},
            {"seed", "S", "the seed, on which alone the results depend (default: 1)"},
            {"shard", "I/N", "take only share I of N, counted from 1"},
            {"output,o", "DIR",
             "keep the report, failures and a checkpoint here, and resume from it (default: only "
             "failures, in certus-failures)"},
            {"replay", "FILE", "check the one instance of a .cqa file"},
            {"max-failures", "N", "keep files for the first N failures (default: 20)"},
            {"no-shrink", "", "keep failures as they were found"},
            {"timeout", "S", "seconds for each run of the program (default: 10)"},
            {"steps", "N", "steps for each run of Cert_k (default: 100000000)"},
            {"conflicts", "N", "conflicts for each run of SAT (default: 1000000)"},
        },
    .examples =
        {
            "certus verify --arity 3 --all",
            "certus verify -q 'R(x | y,z), R(z | x,y)' --claim cert:2",
            "certus verify --atoms 3 --arity 2 --all --class unknown --claim cert:3",
            "certus verify --arity 4 --claim exec:./my-solver",
            "certus verify --arity 5 --all --shard 1/64 -o campaign",
        },
    .run = run,
});

}  // namespace
}  // namespace certus::cli::verify_command
