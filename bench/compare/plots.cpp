#include "bench/compare/plots.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "bench/compare/chart.hpp"
#include "bench/compare/pgfplots.hpp"
#include "bench/compare/styles.hpp"
#include "solver/files/utf8.hpp"
#include "solver/formats/html/markup.hpp"

namespace certus::compare {
namespace {

using namespace html;

Mark mark_of(Status status) {
  switch (status) {
    case Status::answered: return Mark::answered;
    case Status::inconclusive: return Mark::inconclusive;
    case Status::timeout: return Mark::timeout;
    case Status::memory_out: return Mark::memory_out;
    default: return Mark::other_failure;
  }
}

Chart cactus_plot(const Plan& plan, const Summary& summary) {
  Chart chart{.title = "Instances answered within a given time each",
              .x_label = "instances answered",
              .y_label = std::string(timing_label(summary.timing)),
              .x_scale = Scale::linear_from_zero};
  for (std::size_t c = 0; c < plan.contenders.size(); ++c) {
    const std::string name = plan.contenders[c].name();
    const std::vector<double>& times = summary.scores[c].seconds;
    Curve curve{fmt::format("{} ({})", name, times.size()), style_of(plan.contenders, c)};
    for (std::size_t n = 1; n <= times.size(); ++n) {
      curve.points.push_back(
          {static_cast<double>(n), times[n - 1], Mark::answered,
           fmt::format("{}: {} within {}", name, n, duration_text(times[n - 1]))});
    }
    chart.curves.push_back(std::move(curve));
  }
  return chart;
}

/// A family has a point for each size, the median over its seeds; files have one each.
std::vector<ChartPoint> points_by_size(std::span<const Trial* const> trials, std::size_t contender,
                                       const std::string& name, Timing timing, Unit unit) {
  std::vector<ChartPoint> points;
  std::vector<Measurement> seeds;
  for (std::size_t t = 0; t < trials.size(); ++t) {
    const Trial& trial = *trials[t];
    seeds.push_back(median_run(trial.runs[contender], timing));
    const auto& size = trial.subject.size;
    if (size && t + 1 < trials.size() && trials[t + 1]->subject.size == size) continue;
    if (const Measurement& run = median_run(seeds, timing); run.ran() && size_of(trial)) {
      const double seconds = seconds_of(run, timing);
      points.push_back(
          {static_cast<double>(*size_of(trial)),
           unit == Unit::seconds ? seconds : static_cast<double>(run.peak_bytes) / (1 << 20),
           mark_of(run.status),
           fmt::format("{} on {}: {}, {}, {}", name,
                       size ? fmt::format("size {}", *size) : trial.subject.name, run.outcome(),
                       duration_text(seconds), memory_text(run.peak_bytes))});
    }
    seeds.clear();
  }
  return points;
}

/// On a logarithmic axis, sizes within one decade would crowd at its right end.
Scale scale_for(std::span<const Trial* const> trials) {
  std::set<std::uint64_t> sizes;
  for (const Trial* trial : trials) {
    if (const auto size = size_of(*trial)) sizes.insert(*size);
  }
  return !sizes.empty() && *sizes.rbegin() / 10 < *sizes.begin() ? Scale::linear
                                                                 : Scale::logarithmic;
}

Chart size_plot(const Results& results, std::size_t index, Timing timing, Unit unit) {
  const Plan& plan = results.plan;
  const Series& series = plan.series[index];
  const auto trials = trials_of(results, index);
  const std::string_view quantity = unit == Unit::seconds ? timing_label(timing) : "peak memory";
  Chart chart{.title = fmt::format("{}: {} against size", series.name, quantity),
              .x_label = series.size_label,
              .y_label = std::string(quantity),
              .unit = unit,
              .x_scale = scale_for(trials),
              .joins_points = series.is_family(),
              .time_limit = fmt::format("{:g} s", plan.limits.seconds)};
  for (std::size_t c = 0; c < plan.contenders.size(); ++c) {
    const std::string name = plan.contenders[c].name();
    auto points = points_by_size(trials, c, name, timing, unit);
    if (!points.empty())
      chart.curves.push_back({name, style_of(plan.contenders, c), std::move(points)});
  }
  return chart;
}

/// A row for each Cert_k and a column for each certain instance.
std::string reach_plot(const Results& results, std::size_t series, std::span<const Reach> reaches,
                       Timing timing) {
  constexpr double left = 76;
  constexpr double row_height = 26;
  constexpr double label_width = 56;
  const auto trials = certain_trials_of(results, series);
  const double column_width = std::min(64.0, 560.0 / static_cast<double>(trials.size()));
  const auto left_of = [&](std::size_t t) { return left + column_width * static_cast<double>(t); };
  std::string body;
  std::set<Status> statuses;
  double y = 38;
  for (const Reach& reach : reaches) {
    const std::string name = results.plan.contenders[reach.contender].name();
    body += svg_text(left - 8, y + 17, name, Anchor::end);
    for (std::size_t t = 0; t < trials.size(); ++t) {
      const Measurement& run = median_run(trials[t]->runs[reach.contender], timing);
      statuses.insert(run.status);
      std::string cell =
          svg_box(left_of(t), y, column_width * 0.96, row_height - 2, status_colour(run.status));
      if (run.answer == Answer::certain && column_width >= 30) {
        cell += svg_text(left_of(t) + column_width * 0.48, y + 17,
                         run.final_k ? fmt::format("k={}", *run.final_k) : "yes", Anchor::middle);
      }
      body += svg_with_tip(
          fmt::format("{} on {}: {}", name, trials[t]->subject.name, run.outcome()), cell);
    }
    body += svg_text(left_of(trials.size()) + 6, y + 17,
                     fmt::format("{} of {}", reach.proved, reach.certain));
    y += row_height;
  }
  double free_from = 0;
  for (std::size_t t = 0; t < trials.size(); ++t) {
    if (left_of(t) < free_from || !size_of(*trials[t])) continue;
    const std::string label = std::to_string(*size_of(*trials[t]));
    body += svg_text(left_of(t) + column_width * 0.48, y + 14, label, Anchor::middle);
    free_from = left_of(t) + std::min(label_width, 8.0 * static_cast<double>(label.size() + 1));
  }
  body += svg_text(left, y + 34, results.plan.series[series].size_label);
  double x = left;
  for (const Status status : statuses) {
    body += svg_box(x, y + 47, 14, 14, status_colour(status));
    body += svg_text(x + 19, y + 58, status == Status::answered ? "proved" : status_name(status));
    x += 105;
  }
  return svg_document(720, y + 72,
                      results.plan.series[series].name + ": certain instances that Cert_k proves",
                      body);
}

Plot plot_of(const Chart& chart, std::string file_name, std::optional<std::size_t> series) {
  return {std::move(file_name), series, draw_chart(chart), pgfplots_picture(chart)};
}

std::string unused_stem(std::string_view name, std::set<std::string>& used) {
  std::string base = lower_case(name.substr(0, 100));
  std::ranges::replace_if(
      base, [](char byte) { return !is_letter(byte) && !is_digit(byte); }, '-');
  std::string stem = base;
  for (int copy = 2; !used.insert(stem).second; ++copy) stem = fmt::format("{}-{}", base, copy);
  return stem;
}

}  // namespace

std::string_view status_colour(Status status) {
  switch (status) {
    case Status::answered: return "#bfe3d0";
    case Status::inconclusive: return "#fbeab0";
    case Status::timeout: return "#f2b09b";
    case Status::memory_out: return "#d5b8e6";
    case Status::gave_up: return "#bcd4ee";
    case Status::crashed: return "#ff7b7b";
    default: return "#ececec";
  }
}

std::vector<Plot> draw_plots(const Results& results, const Summary& summary) {
  std::vector<Plot> plots{plot_of(cactus_plot(results.plan, summary), "cactus.svg", std::nullopt)};
  std::set<std::string> stems;
  for (std::size_t series = 0; series < results.plan.series.size(); ++series) {
    if (trials_of(results, series).empty()) continue;
    const std::string stem = unused_stem(results.plan.series[series].name, stems);
    const auto name = [&](std::string_view kind) { return fmt::format("{}-{}.svg", kind, stem); };
    for (const Unit unit : {Unit::seconds, Unit::megabytes}) {
      plots.push_back(plot_of(size_plot(results, series, summary.timing, unit),
                              name(unit == Unit::seconds ? "time" : "memory"), series));
    }
    std::vector<Reach> reaches = summary.reaches;
    std::erase_if(reaches, [&](const Reach& reach) { return reach.series != series; });
    if (reaches.empty()) continue;
    plots.push_back({name("cert"), series, reach_plot(results, series, reaches, summary.timing)});
  }
  return plots;
}

}  // namespace certus::compare
