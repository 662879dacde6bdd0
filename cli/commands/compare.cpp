#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "bench/compare/html_report.hpp"
#include "bench/compare/process_runner.hpp"
#include "bench/compare/results_table.hpp"
#include "cli/data_options.hpp"
#include "cli/instance_output.hpp"
#include "solver/base/parallel.hpp"
#include "solver/files/atomic_file.hpp"
#include "solver/files/utf8.hpp"
#include "solver/query/atoms/scanner.hpp"

namespace certus::cli::compare_command {
namespace {

using namespace certus::compare;

std::vector<Option> comparison_options() {
  return {
      {"output,o", "DIR", "the folder for results.csv, report.html and the plots"},
      {"family,f", "F",
       "a family of 'certus generate', with any options as in hard:formula=parity:sizes=4..12+2; "
       "repeatable",
       true},
      {"sizes", "LIST", "as in 4,6 or 4..9 or 10..50+10 or 10..1000x10 (default: by family)"},
      {"seeds", "LIST", "an instance of each size for each seed (default: 1)"},
      {"together", "", "all DATA make one instance"},
      {"algorithm,a", "LIST",
       "of auto, sat, sat-plain, cert, matching, combined, enumerate, exec:PROGRAM for a rival and "
       "dimacs:PROGRAM for a SAT solver (default: auto,sat,cert,matching)",
       true},
      {"k,k", "LIST", "for cert and combined; auto deepens k (default: 1..4)", true},
      {"timeout", "S", "seconds for each run (default: 10, or 1 without DATA and --family)"},
      {"memory", "MB", "peak resident memory for each run"},
      {"repeats", "N", "run everything N times and show the median (default: 1)"},
      {"run-all", "", "try larger sizes even after an algorithm has reached a limit"},
      {"time", "T", "the time shown: wall (default), cpu, or solve, which leaves out loading"},
      {"program", "FILE", "measure this build of certus (default: the one that is running)"},
  };
}

std::optional<std::string> joined_list(const Arguments& arguments, const std::string& name) {
  std::optional<std::string> list;
  for (const std::string& part : arguments.texts(name)) list = list ? *list + ',' + part : part;
  return list;
}

/// Those of `options` that were given, as words of a command line.
std::vector<std::string> given_flags(const Arguments& arguments, std::span<const Option> options) {
  std::vector<std::string> words;
  for (const Option& option : options) {
    const std::string name = option.names.substr(0, option.names.find(','));
    for (const std::string& value : arguments.texts(name)) {
      words.push_back(fmt::format("--{}{}{}", name, value.empty() ? "" : "=", value));
      if (value.empty() && !option.value.empty()) words.emplace_back();
    }
  }
  return words;
}

Timing chosen_timing(const Arguments& arguments) {
  const std::string name = arguments.text("time").value_or("wall");
  if (name == "wall") return Timing::wall;
  if (name == "cpu") return Timing::cpu;
  if (name == "solve") return Timing::solve;
  throw InputError("--time takes wall, cpu or solve, not " + excerpt(name));
}

Plan read_plan(const Arguments& arguments) {
  std::vector<std::string> families = arguments.texts("family");
  const bool has_files = !arguments.operands().empty();
  const bool is_tour = families.empty() && !has_files;
  if (is_tour && (arguments.has("query") || arguments.has("sizes"))) {
    throw InputError("--query and --sizes need instances: give --family or DATA");
  }
  if (is_tour) families = {"pigeons", "triangles", "hard:formula=parity", "chain"};
  if (families.empty() && (arguments.has("sizes") || arguments.has("seeds"))) {
    throw InputError("--sizes and --seeds apply to --family, not to files");
  }
  if (!has_files && arguments.has("together")) throw InputError("--together applies to DATA");

  Plan plan{.contenders = parse_contenders(
                joined_list(arguments, "algorithm").value_or("auto,sat,cert,matching"),
                joined_list(arguments, "k")),
            .limits = {arguments.real("timeout", 0.001, 1e7).value_or(is_tour ? 1 : 10),
                       arguments.integer("memory", 1, 1 << 30)},
            .repeats = arguments.integer("repeats", 1, 1000).value_or(1),
            .run_all = arguments.has("run-all")};
  const auto seeds = parse_numbers(arguments.text("seeds").value_or("1"), "--seeds", 0);
  for (const std::string& family : families) {
    plan.series.push_back(family_series(family, arguments.text("sizes"), seeds));
  }
  if (has_files)
    plan.series.push_back(file_series(arguments.operands(), arguments.has("together")));
  return plan;
}

RunnerOptions runner_options(const Arguments& arguments) {
  // Mistakes in these are reported once, before anything runs.
  const std::optional<Statement> query = given_statement(arguments);
  if (query && !query->plain() && arguments.has("family")) {
    throw InputError("a family takes plain atoms; SQL, comparisons and unions need DATA");
  }
  load_options(arguments);
  const auto flags = given_flags(arguments, with_reading_options({}));
  if (!flags.empty() && arguments.operands().empty()) {
    throw InputError(flags.front() + " applies to DATA, not to generated instances");
  }
  // This name stays the same program even if its file is replaced meanwhile.
  const std::string program = arguments.text("program").value_or("/proc/self/exe");
  if (!find_program(program)) throw InputError(program, 0, "no such executable program");
  return {program, query ? std::optional(query->text()) : std::nullopt, flags, job_count(),
          [&arguments](std::span<const std::string> sources) {
            return load_data(arguments, sources, Budget{});
          }};
}

std::vector<std::string> report_notes(const Arguments& arguments) {
  std::vector<std::string> words = given_flags(arguments, with_data_options(comparison_options()));
  words.insert(words.begin(), "compare");
  words.insert(words.end(), arguments.operands().begin(), arguments.operands().end());
  std::vector<std::string> notes = provenance(words);
  notes.push_back(fmt::format("machine: {}; --jobs {}", machine_text(), job_count()));
  return notes;
}

class OutputFolder {
 public:
  /// Fails now, and not after hours of runs, if the results could not be written.
  OutputFolder(const std::string& path, const Plan& plan) : path_(path) {
    if (path.empty() || path == "-") throw InputError("--output needs the name of a folder");
    for (const Subject& subject : plan.series.back().subjects) {
      inputs_.insert(inputs_.end(), subject.sources.begin(), subject.sources.end());
    }
    std::error_code error;
    std::filesystem::create_directories(path_, error);
    if (error) throw InputError(path, 0, "cannot make this folder: " + error.message());
    for (const char* name : {"results.csv", "report.html"}) {
      const AtomicFile probe(checked_path(name));
    }
  }

  template <class Write>
  void write(const std::string& name, const Write& contents) {
    AtomicFile file(checked_path(name));
    contents(file.stream());
    file.commit();
    written_.push_back(path_ / name);
  }

  [[nodiscard]] const std::vector<std::string>& written() const { return written_; }

 private:
  [[nodiscard]] std::string checked_path(const std::string& name) const {
    refuse_to_overwrite(path_ / name, inputs_);
    return path_ / name;
  }

  std::filesystem::path path_;
  std::vector<std::string> inputs_;
  std::vector<std::string> written_;
};

Json summary_json(const Results& results, const Summary& summary) {
  const Plan& plan = results.plan;
  const auto nullable = [](const auto& value) { return value ? Json(*value) : Json(); };
  Json json{{"format_version", results_version},
            {"instances", results.trials.size()},
            {"cross_checked", summary.cross_checked},
            {"interrupted", results.interrupted},
            {"input_errors", results.input_errors}};
  for (const char* list : {"disagreements", "crashes", "contenders", "cert_reach"}) {
    json[list] = Json::array();
  }
  for (const RunFault& fault : summary.faults) {
    json[fault.kind == RunFault::Kind::crash ? "crashes" : "disagreements"].push_back(
        {{"instance", results.trials[fault.trial].subject.name},
         {"description", fault.description}});
  }
  for (std::size_t c = 0; c < plan.contenders.size(); ++c) {
    const Score& score = summary.scores[c];
    Json counts;
    for (std::size_t i = 0; i < score.by_status.size(); ++i) {
      counts[std::string(status_name(static_cast<Status>(i)))] = score.by_status.at(i);
    }
    json["contenders"].push_back({{"name", plan.contenders[c].name()},
                                  {"counts", counts},
                                  {"seconds", score.total_seconds()},
                                  {"par2_seconds", score.par2_seconds},
                                  {"peak_bytes", score.peak_bytes}});
  }
  for (const Reach& reach : summary.reaches) {
    json["cert_reach"].push_back(
        {{"series", plan.series[reach.series].name},
         {"contender", plan.contenders[reach.contender].name()},
         {"certain", reach.certain},
         {"proved", reach.proved},
         {"largest_proved", nullable(reach.largest_proved)},
         {"stops_at", nullable(reach.stops_at)},
         {"stopped_by", reach.stops_at ? Json(status_name(reach.stopped_by)) : Json()}});
  }
  return json;
}

std::string summary_text(const Results& results, const Summary& summary) {
  const Plan& plan = results.plan;
  const auto rows = score_rows(plan, summary);
  std::vector<std::size_t> widths(rows[0].size());
  for (const auto& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  std::string text;
  for (const auto& row : rows) {
    text += fmt::format("{:<{}}", row[0], widths[0]);
    for (std::size_t i = 1; i < row.size(); ++i) text += fmt::format("  {:>{}}", row[i], widths[i]);
    text += '\n';
  }
  if (!summary.reaches.empty()) text += "\nOf the instances known to be certain:\n";
  for (const Reach& reach : summary.reaches) {
    text += fmt::format("  {}: {} {}\n", plan.series[reach.series].name,
                        plan.contenders[reach.contender].name(), reach.text(plan));
  }
  text += '\n' + verdict_text(results, summary) + '\n';
  for (const RunFault& fault : summary.faults) {
    text += fmt::format("  {}: {}\n", results.trials[fault.trial].subject.name, fault.description);
  }
  return printable(text);
}

ExitCode exit_code(const Results& results, const Summary& summary) {
  if (!summary.faults.empty()) return ExitCode::fault_found;
  if (!results.input_errors.empty()) return ExitCode::bad_input;
  return results.interrupted ? ExitCode::unknown : ExitCode::success;
}

ExitCode run(const Arguments& arguments) {
  const Plan plan = read_plan(arguments);
  const Timing timing = chosen_timing(arguments);
  ProcessRunner runner(runner_options(arguments));
  OutputFolder folder(arguments.required_text("output"), plan);

  stop_on_interrupt();
  const Results results = run_comparison(plan, runner, {.progress = terminal_progress()});
  for (const std::string& warning : runner.warnings()) warn(warning);
  for (const std::string& error : results.input_errors) report_error(error);
  if (results.interrupted) warn("interrupted; only complete instances are reported");
  const Summary summary = summarise(results, timing);
  if (results.trials.empty()) return exit_code(results, summary);

  const std::vector<Plot> plots = draw_plots(results, summary);
  folder.write("results.csv", [&](std::ostream& out) { write_results_table(out, results); });
  folder.write("report.html", [&](std::ostream& out) {
    out << html_report(results, summary, plots, report_notes(arguments));
  });
  for (const Plot& plot : plots) {
    folder.write(plot.file_name, [&](std::ostream& out) { out << plot.svg; });
    if (plot.pgfplots.empty()) continue;
    folder.write(std::filesystem::path(plot.file_name).replace_extension(".tex"),
                 [&](std::ostream& out) { out << plot.pgfplots; });
  }
  if (arguments.json()) {
    Json json = summary_json(results, summary);
    json["files"] = folder.written();
    print_json(json);
  } else {
    print(summary_text(results, summary));
    print(fmt::format("wrote {}, {} and {}\n", folder.written()[0], folder.written()[1],
                      counted(plots.size(), "plot")));
  }
  return exit_code(results, summary);
}

const Registration registration({
    .name = "compare",
    .summary = "time Cert_k, matching and SAT side by side, and write a report with plots",
    .usage = "[--family F]... [DATA...] [options] -o DIR",
    .description =
        "Runs each algorithm on each instance in a process of its own, and checks that the answers "
        "agree. Instances are families at growing sizes, or DATA: each file, or folder of tables, "
        "is one instance. With neither, four families are run with a short time limit. The status "
        "is 1 if answers disagree or a run crashes; a time-out is a result, and leaves it 0. A "
        "rival gets a .cqa file as its last argument, and prints 'certain' or 'not-certain', or "
        "exits with 20 or 10. A SAT solver gets the DIMACS file of 'certus encode'. Plots are "
        "written as SVG and for pgfplots.",
    .options = with_data_options(comparison_options()),
    .examples =
        {"certus compare -o tour",
         "certus compare --family pigeons --sizes 4..14 -a sat,cert,matching -k 3..5 -o out",
         "certus compare --family hard -a sat,dimacs:kissat,exec:./my-solver -o out",
         "certus compare instances/*.cqa --timeout 60 --memory 4000 --repeats 3 -o out"},
    .run = run,
});

}  // namespace
}  // namespace certus::cli::compare_command
