#include "cli/solving/verdict.hpp"

#include "cli/solving/explanation.hpp"
#include "solver/proof/certificate.hpp"

namespace certus::cli {

ExitCode decide(SolveRun& run, const Instance& instance) {
  run.options.want_evidence = run.arguments.has("certificate") || run.arguments.has("explain");
  const Verdict verdict = solve(instance.query, instance.database, run.options);
  run.watchdog.reset();
  const std::string_view answer = to_text(verdict.answer);
  SolveReport report{std::string(answer) + '\n', {{"answer", answer}}};
  report.add_data(instance);
  report.add_algorithm(run.options.algorithm, verdict.decided_by);
  report.add_verdict_details(verdict);
  if (verdict.answer != Answer::unknown) {
    run.write_certificate(report, [&](std::ostream& out) {
      write_certificate(out, instance.query, instance.database, verdict.evidence);
    });
  } else if (run.outputs.certificate) {
    warn("no certificate is written, because the answer is unknown");
  }
  run.add_times(report);
  if (run.arguments.has("explain")) explain_verdict(run, instance, verdict, report);
  run.show(report);
  if (verdict.answer == Answer::unknown) return ExitCode::unknown;
  if (!run.arguments.has("sat-exit-codes")) return ExitCode::success;
  return verdict.answer == Answer::certain ? ExitCode::sat_certain : ExitCode::sat_not_certain;
}

}  // namespace certus::cli
