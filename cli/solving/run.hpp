#pragma once

#include <functional>
#include <optional>
#include <ostream>

#include "cli/solving/outputs.hpp"
#include "cli/solving/report.hpp"
#include "cli/watchdog.hpp"

namespace certus::cli {

/// One run of `solve`: what all its kinds of question share.
struct SolveRun {
  explicit SolveRun(const Arguments& given);

  /// Prints the report in the form that was asked for.
  void show(const SolveReport& report) const;
  /// Reports "unknown". May run on the watchdog's thread, while the files are not yet in use.
  void give_up(std::string_view reason);
  /// Does nothing unless a certificate was asked for.
  void write_certificate(SolveReport& report, const std::function<void(std::ostream&)>& write);
  void add_times(SolveReport& report) const;

  const Arguments& arguments;
  SolveOptions options;
  SolveOutputs outputs;
  Clock::time_point start = Clock::now();
  double load_seconds = 0;
  /// Reset once the result is known, before anything is written.
  std::optional<Watchdog> watchdog;
};

}  // namespace certus::cli
