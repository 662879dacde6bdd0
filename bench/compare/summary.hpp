#pragma once

// The figures that the terminal, JSON and the report share.

#include <array>

#include "bench/compare/cross_check.hpp"

namespace certus::compare {

/// Which of a run's times is shown.
enum class Timing { wall, cpu, solve };

double seconds_of(const Measurement& run, Timing timing);
std::string_view timing_label(Timing timing);

/// The median by time, the faster of two. Unfinished runs count as slowest. Requires a run.
const Measurement& median_run(std::span<const Measurement> runs, Timing timing);

/// How a contender fared. Each instance counts once, by its median run.
struct Score {
  std::array<std::size_t, static_cast<std::size_t>(Status::skipped) + 1> by_status{};
  /// Of the instances that it answered, in ascending order.
  std::vector<double> seconds;
  /// Over all runs.
  std::uint64_t peak_bytes = 0;
  /// The mean time over all instances, where one without an answer costs twice the time limit.
  double par2_seconds = 0;

  [[nodiscard]] std::size_t count(Status status) const {
    return by_status.at(static_cast<std::size_t>(status));
  }
  [[nodiscard]] double total_seconds() const;
};

/// Where one Cert_k stops proving the instances of a series that are known to be certain.
struct Reach {
  std::size_t series = 0;
  std::size_t contender = 0;
  std::size_t certain = 0;
  std::size_t proved = 0;
  std::optional<std::uint64_t> largest_proved;
  /// The size of the smallest that it did not prove, and how that run ended.
  std::optional<std::uint64_t> stops_at;
  Status stopped_by = Status::answered;

  /// "proves 2 of 9, up to size 5; first fails at size 6 (inconclusive)".
  [[nodiscard]] std::string text(const Plan& plan) const;
};

struct Summary {
  Timing timing = Timing::wall;
  /// For each contender.
  std::vector<Score> scores;
  std::vector<Reach> reaches;
  std::vector<RunFault> faults;
  /// The instances with an answer that a second contender, or the construction, could refute.
  std::size_t cross_checked = 0;
};

Summary summarise(const Results& results, Timing timing);

/// The family's size, or the facts of a file; none if no run got as far as loading the file.
std::optional<std::uint64_t> size_of(const Trial& trial);
/// By growing size.
std::vector<const Trial*> trials_of(const Results& results, std::size_t series);
std::vector<const Trial*> certain_trials_of(const Results& results, std::size_t series);

/// The scores as text: a row of titles, then one for each contender.
std::vector<std::vector<std::string>> score_rows(const Plan& plan, const Summary& summary);
/// "3.1 ms", "12.0 s".
std::string duration_text(double seconds);
std::string memory_text(std::uint64_t bytes);

}  // namespace certus::compare
