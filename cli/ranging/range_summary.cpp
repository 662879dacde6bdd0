#include "cli/ranging/range_summary.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "solver/base/words.hpp"
#include "solver/files/utf8.hpp"
#include "solver/ranges/group_order.hpp"
#include "solver/ranges/range_tables.hpp"

namespace certus::cli {
namespace {

constexpr std::size_t most_lines = 10;

/// "France, 2026: ", or nothing without GROUP BY.
std::string group_label(const GroupRanges& group, const Question& question) {
  std::string label;
  for (std::size_t i = 0; i < group.key.size(); ++i) {
    label += printed_or_null(group.key[i], question.output_types[i]);
    label += i + 1 < group.key.size() ? ", " : ": ";
  }
  return label;
}

/// The first lines of a list that has `total` in all.
void add_lines(SolveReport& report, std::string_view name, std::span<const std::string> lines,
               std::size_t total) {
  for (std::size_t i = 0; i < lines.size() && i < most_lines; ++i) {
    report.line(i == 0 ? name : "", printable(lines[i]));
  }
  if (total > most_lines) {
    report.line("", fmt::format("and {} more; --json lists all", with_commas(total - most_lines)));
  }
}

std::string describe_as_is(const AggregateRange& range, const ResultColumn& column,
                           const Aggregate& aggregate) {
  const auto text = [&](const SpelledValue& value) { return printed_or_null(value, column.type); };
  const bool is_below = std::is_lt(compare_results(range.as_is, range.low.bound, aggregate));
  const char* place = !lies_outside(range, aggregate) ? "within" : is_below ? "below" : "above";
  return fmt::format("{} is {}, {} {} to {}", column.name, text(range.as_is), place,
                     text(range.low.bound), text(range.high.bound));
}

}  // namespace

std::string range_headline(const RangeSet& found, const Question& question, bool possible) {
  if (question.group_count == 0) {
    return counted(question.aggregates.size(), "range") + " over all repairs";
  }
  if (possible) return counted(found.groups.size(), "possible group");
  const auto certain = std::ranges::count(found.groups, Presence::certain, &GroupRanges::presence);
  return fmt::format("{}, of {} possible", counted(certain, "certain group"),
                     with_commas(found.groups.size()));
}

void add_values_as_is(SolveReport& report, const RangeSet& found, const Question& question) {
  std::vector<std::string> outside;
  std::vector<std::string> within;
  std::size_t total = 0;
  std::size_t outside_count = 0;
  for (const GroupRanges* group : shown_groups(found, question)) {
    for (const ResultColumn& column : question.columns) {
      if (!column.is_aggregate) continue;
      const Aggregate& aggregate = question.aggregates[column.index];
      const AggregateRange& range = group->ranges[column.index];
      const bool is_outside = lies_outside(range, aggregate);
      ++total;
      outside_count += is_outside ? 1 : 0;
      auto& lines = is_outside ? outside : within;
      if (lines.size() == most_lines) continue;
      lines.push_back(group_label(*group, question) + describe_as_is(range, column, aggregate));
    }
  }
  outside.insert(outside.end(), within.begin(), within.end());
  add_lines(report, "as it is", outside, total);
  if (outside_count > 0) {
    report.line("outside", fmt::format("{} of {}: the data as it is counts rows that no repair has "
                                       "together",
                                       with_commas(outside_count), counted(total, "value")));
  }
  report.json["outside"] = outside_count;
}

void add_undecided_groups(SolveReport& report, const RangeSet& found, const Question& question) {
  std::vector<std::string> lines;
  std::size_t total = 0;
  std::size_t groups = 0;
  for (const GroupRanges& group : found.groups) {
    if (group.is_decided()) continue;
    ++groups;
    const auto add = [&](const std::string& line) {
      if (total++ < most_lines) lines.push_back(group_label(group, question) + line);
    };
    if (group.presence == Presence::undecided) add("the group may or may not be certain");
    for (const ResultColumn& column : question.columns) {
      if (!column.is_aggregate) continue;
      const auto add_end = [&](const RangeEnd& end, const char* side, const char* beyond) {
        if (end.is_exact()) return;
        add(fmt::format("{}_{}: a repair gives {}, and none is {} {}", column.name, side,
                        printed_or_null(end.attained, column.type), beyond,
                        printed_or_null(end.bound, column.type)));
      };
      add_end(group.ranges[column.index].low, "low", "below");
      add_end(group.ranges[column.index].high, "high", "above");
    }
  }
  if (groups == 0) return;
  report.line("unknown", fmt::format("{} undecided: {}", counted(groups, "group"), found.reason));
  add_lines(report, "undecided", lines, total);
  report.json["reason"] = found.reason;
  report.json["limit_reached"] = true;
}

}  // namespace certus::cli
