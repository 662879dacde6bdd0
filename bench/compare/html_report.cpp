#include "bench/compare/html_report.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <fstream>

#include "solver/files/utf8.hpp"
#include "solver/formats/html/markup.hpp"
#include "solver/formats/html/page.hpp"

namespace certus::compare {
namespace {

using html::element;
using html::markup_text;

constexpr std::string_view report_style = R"(
body { max-width: 1460px; }
p { max-width: 62em; }
nav a { margin-right: 1em; }
.good, .bad { padding: 8px 12px; border-left: 4px solid #009e73; background: #edf8f2; }
.bad { border-color: #c00; background: #fdecec; white-space: pre-wrap; }
.plots { display: grid; gap: 12px; align-items: start;
         grid-template-columns: repeat(auto-fill, minmax(min(100%, 560px), 1fr)); }
table { font-size: 13px; }
th, td { text-align: right; white-space: nowrap; border: 1px solid #fff; }
th { white-space: normal; }
th:first-child, td:first-child { text-align: left; white-space: normal; }
small { display: block; color: #444; }
)";

std::string table_of(std::string_view rows) {
  return fmt::format("<div class='table'><table>\n{}</table></div>\n", rows);
}

std::string findings(const Results& results, const Summary& summary) {
  std::string markup = element("p", verdict_text(results, summary),
                               summary.faults.empty() ? "class='good'" : "class='bad'");
  const auto alert = [&](const std::string& text) { markup += element("p", text, "class='bad'"); };
  for (const RunFault& fault : summary.faults) {
    alert(results.trials[fault.trial].subject.name + ": " + fault.description);
  }
  for (const std::string& error : results.input_errors) alert("Left out: " + error);
  if (results.interrupted) alert("Interrupted: only the instances that were complete are shown.");
  return markup;
}

std::string score_table(const Plan& plan, const Summary& summary) {
  std::string rows;
  for (const auto& row : score_rows(plan, summary)) {
    const char* const tag = rows.empty() ? "th" : "td";
    rows += "<tr>";
    for (const std::string& cell : row) rows += element(tag, cell);
    rows += "</tr>\n";
  }
  return table_of(rows);
}

std::string run_cell(std::span<const Measurement> runs, Timing timing) {
  const Measurement& run = median_run(runs, timing);
  std::string tip = run.reason.empty() ? run.outcome() : run.reason;
  if (run.reason.empty() && !run.decided_by.empty()) tip = "decided by " + run.decided_by;
  if (runs.size() > 1) {
    tip += "; all runs:";
    for (const Measurement& repeat : runs) {
      tip +=
          " " + (repeat.finished() ? duration_text(seconds_of(repeat, timing)) : repeat.outcome());
    }
  }
  const std::string figures =
      run.ran() ? element("small", fmt::format("{}{}, {}", run.finished() ? "" : "after ",
                                               duration_text(seconds_of(run, timing)),
                                               memory_text(run.peak_bytes)))
                : "";
  return fmt::format("<td style='background:{}' title='{}'>{}{}</td>", status_colour(run.status),
                     markup_text(tip), run.outcome(), figures);
}

std::string run_table(const Plan& plan, std::span<const Trial* const> trials, Timing timing) {
  std::string rows = "<tr><th>instance</th><th>facts</th>";
  for (const Contender& contender : plan.contenders) rows += element("th", contender.name());
  rows += "</tr>\n";
  for (const Trial* trial : trials) {
    const auto& facts = trial->instance.facts;
    rows += "<tr>" + element("td", trial->subject.name) +
            element("td", facts ? std::to_string(*facts) : "");
    for (const auto& runs : trial->runs) rows += run_cell(runs, timing);
    rows += "</tr>\n";
  }
  return table_of(rows);
}

std::string plot_grid(std::span<const Plot> plots, std::optional<std::size_t> series,
                      std::string_view last_cell) {
  std::string markup = "<div class='plots'>\n";
  for (const Plot& plot : plots) {
    if (plot.series == series) markup += plot.svg;
  }
  return fmt::format("{}<div>{}</div></div>\n", markup, last_cell);
}

std::string reach_list(const Plan& plan, const Summary& summary, std::size_t series) {
  std::string items;
  for (const Reach& reach : summary.reaches) {
    if (reach.series != series) continue;
    items += element("li", plan.contenders[reach.contender].name() + " " + reach.text(plan));
  }
  return items.empty() ? "" : "<p>Of the instances known to be certain:</p><ul>" + items + "</ul>";
}

std::string method_text(const Plan& plan, Timing timing) {
  const auto& megabytes = plan.limits.megabytes;
  return fmt::format(
      "Each run is a process of its own, limited to {:g} s of wall time{}. Figures are the {} {}. "
      "cert-2 is Cert_k with k = 2, and cert deepens k. An inconclusive run is a one-sided "
      "algorithm that ended without an answer; a refused one does not apply to the query. "
      "PAR-2 is the mean time, with twice the limit for each instance that has no answer.{}",
      plan.limits.seconds, megabytes ? fmt::format(" and {} MB", *megabytes) : "",
      timing_label(timing),
      plan.repeats > 1 ? fmt::format("of the median of {} runs", plan.repeats) : "of one run",
      plan.run_all ? "" : " After reaching a limit, an algorithm skips a family's larger sizes.");
}

}  // namespace

std::string html_report(const Results& results, const Summary& summary, std::span<const Plot> plots,
                        std::span<const std::string> notes) {
  const Plan& plan = results.plan;
  std::string links;
  std::string sections;
  for (std::size_t series = 0; series < plan.series.size(); ++series) {
    const auto trials = trials_of(results, series);
    if (trials.empty()) continue;
    links += element("a", plan.series[series].name, fmt::format("href='#series-{}'", series));
    sections += element("h2", plan.series[series].name, fmt::format("id='series-{}'", series));
    if (const std::string& query = trials.front()->instance.query; !query.empty()) {
      sections += "<p>" + element("code", query) + "</p>\n";
    }
    sections += plot_grid(plots, series, reach_list(plan, summary, series));
    sections += run_table(plan, trials, summary.timing);
  }
  html::Page page("Certus: algorithms compared", report_style);
  page.add_markup(findings(results, summary));
  page.paragraph(method_text(plan, summary.timing));
  page.add_markup("<nav>" + links + "</nav>\n");
  page.heading("All instances");
  page.add_markup(plot_grid(plots, std::nullopt, score_table(plan, summary)) + sections);
  page.heading("How this was made");
  for (const std::string& note : notes) page.code(note);
  return std::move(page).finish();
}

std::string verdict_text(const Results& results, const Summary& summary) {
  const std::size_t faults = summary.faults.size();
  if (faults > 0)
    return fmt::format("The cross-check found {} fault{}.", faults, faults == 1 ? "" : "s");
  return fmt::format(
      "No disagreement. Instances with an answer confirmed by a second source: {} of {}.",
      summary.cross_checked, results.trials.size());
}

std::string machine_text() {
  std::string processor = "unknown processor";
  std::ifstream cpuinfo("/proc/cpuinfo");
  for (std::string line; std::getline(cpuinfo, line);) {
    if (!line.starts_with("model name")) continue;
    processor = trimmed(std::string_view(line).substr(line.find(':') + 1));
    break;
  }
  const double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  return fmt::format("{}, {} cores, {:.0f} GB", processor, sysconf(_SC_NPROCESSORS_ONLN),
                     bytes / (1 << 30));
}

}  // namespace certus::compare
