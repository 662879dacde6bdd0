#include "cli/solving/run.hpp"

#include "cli/solving/algorithm_options.hpp"

namespace certus::cli {
namespace {

SolveOptions solve_options(const Arguments& arguments) {
  SolveOptions options = chosen_algorithm(arguments);
  options.budget = budget_from(arguments);
  return options;
}

}  // namespace

SolveRun::SolveRun(const Arguments& given)
    : arguments(given), options(solve_options(given)), outputs(given, options.budget) {}

void SolveRun::show(const SolveReport& report) const {
  const auto put = outputs.is_stdout_taken ? print_aside : print;
  put(arguments.json() ? json_text(report.json) : report.text);
}

void SolveRun::give_up(std::string_view reason) {
  outputs.discard();
  SolveReport report{"unknown\n", {{"answer", "unknown"}, {"facts", nullptr}, {"blocks", nullptr}}};
  report.add_algorithm(options.algorithm, "");
  report.add_verdict_details({.reason = std::string(reason), .limit_reached = true});
  report.json["seconds"] = seconds_since(start);
  show(report);
}

void SolveRun::write_certificate(SolveReport& report,
                                 const std::function<void(std::ostream&)>& write) {
  if (!outputs.certificate) return;
  write(outputs.certificate->stream());
  outputs.certificate->commit();
  report.line("certificate", *arguments.text("certificate"));
  report.json["certificate"] = *arguments.text("certificate");
}

void SolveRun::add_times(SolveReport& report) const {
  report.add_times(load_seconds, seconds_since(start));
}

}  // namespace certus::cli
