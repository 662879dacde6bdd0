#include "cli/solving/outputs.hpp"

#include "cli/console.hpp"
#include "cli/output_guard.hpp"

namespace certus::cli {

SolveOutputs::SolveOutputs(const Arguments& arguments, const Budget& budget) {
  if (const auto path = arguments.text("output"); path && promises_other_format(*path, {".csv"})) {
    warn(*path + " gets the answers as CSV, whatever its name suggests");
  }
  const auto open = [&](const std::string& flag, std::optional<AtomicFile>& file) {
    const auto path = arguments.text(flag);
    if (!path) return;
    file.emplace(*path, budget);
    is_stdout_taken = is_stdout_taken || *path == "-";
  };
  open("certificate", certificate);
  open("output", answers);
  open("report", report);
}

void SolveOutputs::discard() {
  certificate.reset();
  answers.reset();
  report.reset();
}

}  // namespace certus::cli
