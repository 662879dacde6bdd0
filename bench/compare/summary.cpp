#include "bench/compare/summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace certus::compare {
namespace {

Score score_of(const Results& results, std::size_t contender, Timing timing) {
  Score score;
  for (const Trial& trial : results.trials) {
    const Measurement& median = median_run(trial.runs[contender], timing);
    ++score.by_status.at(static_cast<std::size_t>(median.status));
    if (median.status == Status::answered) score.seconds.push_back(seconds_of(median, timing));
    for (const Measurement& run : trial.runs[contender]) {
      if (run.ran()) score.peak_bytes = std::max(score.peak_bytes, run.peak_bytes);
    }
  }
  std::ranges::sort(score.seconds);
  if (const std::size_t count = results.trials.size(); count > 0) {
    const double penalty =
        2 * results.plan.limits.seconds * static_cast<double>(count - score.seconds.size());
    score.par2_seconds = (score.total_seconds() + penalty) / static_cast<double>(count);
  }
  return score;
}

Reach reach_of(std::span<const Trial* const> certain, std::size_t contender, Timing timing) {
  Reach reach{.series = certain.front()->series, .contender = contender, .certain = certain.size()};
  for (const Trial* trial : certain) {
    const Measurement& run = median_run(trial->runs[contender], timing);
    if (run.answer == Answer::certain) {
      ++reach.proved;
      reach.largest_proved = size_of(*trial);
    } else if (!reach.stops_at) {
      reach.stops_at = size_of(*trial);
      reach.stopped_by = run.status;
    }
  }
  return reach;
}

bool is_cross_checked(const Trial& trial) {
  const auto answering = std::ranges::count_if(
      trial.runs, [](const auto& runs) { return runs[0].status == Status::answered; });
  return answering >= (trial.instance.expected == Answer::unknown ? 2 : 1);
}

}  // namespace

double seconds_of(const Measurement& run, Timing timing) {
  if (timing == Timing::cpu) return run.cpu_seconds;
  return timing == Timing::solve ? run.solve_seconds.value_or(run.seconds) : run.seconds;
}

std::string_view timing_label(Timing timing) {
  if (timing == Timing::cpu) return "CPU time";
  return timing == Timing::solve ? "time after loading" : "wall time";
}

const Measurement& median_run(std::span<const Measurement> runs, Timing timing) {
  std::vector<const Measurement*> order;
  order.reserve(runs.size());
  for (const Measurement& run : runs) order.push_back(&run);
  std::ranges::sort(order, {}, [&](const Measurement* run) {
    return std::pair(!run->finished(), seconds_of(*run, timing));
  });
  return *order.at((order.size() - 1) / 2);
}

double Score::total_seconds() const { return std::accumulate(seconds.begin(), seconds.end(), 0.0); }

std::string Reach::text(const Plan& plan) const {
  const auto size_text = [&](std::uint64_t size) {
    return plan.series[series].is_family() ? fmt::format("size {}", size)
                                           : fmt::format("{} facts", size);
  };
  std::string words = fmt::format("proves {} of {}", proved, certain);
  if (largest_proved) words += ", up to " + size_text(*largest_proved);
  if (stops_at) {
    words += fmt::format("; first fails at {} ({})", size_text(*stops_at), status_name(stopped_by));
  }
  return words;
}

Summary summarise(const Results& results, Timing timing) {
  const Plan& plan = results.plan;
  Summary summary{.timing = timing, .faults = cross_check(results)};
  summary.cross_checked = std::ranges::count_if(results.trials, is_cross_checked);
  for (std::size_t c = 0; c < plan.contenders.size(); ++c) {
    summary.scores.push_back(score_of(results, c, timing));
  }
  for (std::size_t series = 0; series < plan.series.size(); ++series) {
    const auto certain = certain_trials_of(results, series);
    for (std::size_t c = 0; c < plan.contenders.size() && !certain.empty(); ++c) {
      if (plan.contenders[c].algorithm != Algorithm::cert) continue;
      summary.reaches.push_back(reach_of(certain, c, timing));
    }
  }
  return summary;
}

std::optional<std::uint64_t> size_of(const Trial& trial) {
  return trial.subject.size ? trial.subject.size : trial.instance.facts;
}

std::vector<const Trial*> trials_of(const Results& results, std::size_t series) {
  std::vector<const Trial*> trials;
  for (const Trial& trial : results.trials) {
    if (trial.series == series) trials.push_back(&trial);
  }
  std::ranges::sort(trials, {}, [](const Trial* trial) {
    return std::pair(size_of(*trial).value_or(UINT64_MAX), trial);
  });
  return trials;
}

std::vector<const Trial*> certain_trials_of(const Results& results, std::size_t series) {
  auto trials = trials_of(results, series);
  std::erase_if(trials,
                [](const Trial* trial) { return agreed_answer(*trial) != Answer::certain; });
  return trials;
}

std::vector<std::vector<std::string>> score_rows(const Plan& plan, const Summary& summary) {
  std::vector<std::vector<std::string>> rows{{"algorithm"}};
  for (const Contender& contender : plan.contenders) rows.push_back({contender.name()});
  const auto add_column = [&](std::string_view title, const auto& cell) {
    rows[0].emplace_back(title);
    for (std::size_t c = 1; c < rows.size(); ++c) rows[c].push_back(cell(summary.scores[c - 1]));
  };
  for (std::size_t i = 0; i < Score{}.by_status.size(); ++i) {
    const auto status = static_cast<Status>(i);
    const auto occurs = [&](const Score& score) { return score.count(status) > 0; };
    if (status != Status::answered && std::ranges::none_of(summary.scores, occurs)) continue;
    add_column(status_name(status),
               [&](const Score& score) { return std::to_string(score.count(status)); });
  }
  add_column("PAR-2", [](const Score& score) { return duration_text(score.par2_seconds); });
  add_column("peak memory", [](const Score& score) {
    return score.peak_bytes == 0 ? "-" : memory_text(score.peak_bytes);
  });
  return rows;
}

std::string duration_text(double seconds) {
  const bool is_brief = seconds < 0.9995;
  const double value = is_brief ? seconds * 1000 : seconds;
  const int decimals = value < 10 ? 2 : value < 100 ? 1 : 0;
  return fmt::format("{:.{}f} {}", value, decimals, is_brief ? "ms" : "s");
}

std::string memory_text(std::uint64_t bytes) {
  return fmt::format("{:.1f} MB", static_cast<double>(bytes) / (1 << 20));
}

}  // namespace certus::compare
