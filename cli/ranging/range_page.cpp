#include "cli/ranging/range_page.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "solver/base/words.hpp"
#include "solver/formats/html/page.hpp"
#include "solver/query/expressions/values.hpp"
#include "solver/ranges/group_order.hpp"
#include "solver/ranges/range_tables.hpp"

namespace certus::cli {
namespace {

using html::Cell;
using Groups = std::span<const GroupRanges* const>;

constexpr std::size_t most_bars = 500;

constexpr std::string_view range_style = R"(
.bar i.open { background: #b7cfe8; }
.bar b { position: absolute; top: -4px; width: 3px; height: 20px; margin-left: -1px;
         background: #1f2933; }
.bar b.outside { background: #c2410c; }
.marked { text-align: right; }
.marked > span { margin-left: auto; }
)";

/// Where a value lies on a line. Texts lie on none.
std::optional<double> coordinate(const SpelledValue& value, const Type& type) {
  if (!value) return std::nullopt;
  if (type.is_number()) return std::clamp(std::strtod(value->c_str(), nullptr), -1e300, 1e300);
  const Value parsed = parse_value(*value, type).value_or(Value{});
  if (const auto* date = std::get_if<Date>(&parsed)) return date->days;
  if (const auto* time = std::get_if<Timestamp>(&parsed)) {
    return static_cast<double>(time->microseconds);
  }
  return std::nullopt;
}

/// One scale for all bars of an aggregate. That of a count or a sum includes 0.
class BarScale {
 public:
  BarScale(const Aggregate& aggregate, std::size_t index, Groups groups) : aggregate_(aggregate) {
    if (aggregate.function != AggregateFunction::min &&
        aggregate.function != AggregateFunction::max) {
      include("0");
    }
    for (const GroupRanges* group : groups) {
      const AggregateRange& range = group->ranges[index];
      for (const SpelledValue* value : {&range.low.bound, &range.high.bound, &range.as_is}) {
        include(*value);
      }
    }
  }

  [[nodiscard]] bool is_drawn() const { return least_ && greatest_; }

  [[nodiscard]] Cell bar(const AggregateRange& range) const {
    const auto stretch = [&](const SpelledValue& from, const SpelledValue& to,
                             std::string_view style) {
      return fmt::format("<i class='{}' style='left:{:.2f}%;width:{:.2f}%'></i>", style,
                         percent(from), std::max(0.0, percent(to) - percent(from)));
    };
    std::string marks;
    if (!range.low.is_exact() || !range.high.is_exact()) {
      marks = stretch(range.low.bound, range.high.bound, "open");
    }
    marks += stretch(range.low.attained, range.high.attained, "attained");
    marks +=
        fmt::format("<b class='{}' style='left:{:.2f}%'></b>",
                    lies_outside(range, aggregate_) ? "outside" : "inside", percent(range.as_is));
    return {"<td class='bar'><div>" + marks + "</div></td>"};
  }

 private:
  void include(const SpelledValue& value) {
    const auto place = coordinate(value, aggregate_.type);
    if (!place) return;
    if (!least_ || *place < *least_) least_ = place;
    if (!greatest_ || *place > *greatest_) greatest_ = place;
  }

  /// The margins are for NULL, which lies beyond every value.
  [[nodiscard]] double percent(const SpelledValue& value) const {
    const auto place = coordinate(value, aggregate_.type);
    if (!place) return aggregate_.function == AggregateFunction::min ? 100 : 0;
    return *greatest_ > *least_ ? 3 + 94 * (*place - *least_) / (*greatest_ - *least_) : 50;
  }

  const Aggregate& aggregate_;
  std::optional<double> least_;
  std::optional<double> greatest_;
};

void add_bars(html::Page& page, const Question& question, const ResultColumn& column,
              Groups groups) {
  const Aggregate& aggregate = question.aggregates[column.index];
  const BarScale scale(aggregate, column.index, groups);
  std::vector<std::string> header;
  for (const ResultColumn& key : question.columns) {
    if (!key.is_aggregate) header.push_back(key.name);
  }
  header.insert(header.end(), {"low", "high", "as it is"});
  if (scale.is_drawn()) header.emplace_back("range");

  std::vector<html::Row> rows;
  for (const GroupRanges* group : groups) {
    html::Row& row = rows.emplace_back();
    for (const ResultColumn& key : question.columns) {
      if (key.is_aggregate) continue;
      const SpelledValue& value = group->key[key.index];
      row.push_back(Cell::of(printed_or_null(value, key.type),
                             value ? Cell::Style::plain : Cell::Style::faint));
    }
    const AggregateRange& range = group->ranges[column.index];
    const auto add_value = [&](const char* sign, const SpelledValue& value, Cell::Style style) {
      row.push_back(Cell::of(sign + printed_or_null(value, column.type), style));
    };
    add_value(range.low.is_exact() ? "" : "≥ ", range.low.bound, Cell::Style::number);
    add_value(range.high.is_exact() ? "" : "≤ ", range.high.bound, Cell::Style::number);
    add_value("", range.as_is,
              lies_outside(range, aggregate) ? Cell::Style::marked : Cell::Style::number);
    if (scale.is_drawn()) row.push_back(scale.bar(range));
  }
  page.heading(column.name);
  page.table(header, rows);
}

}  // namespace

std::string range_page(const RangeSet& found, const Question& question, std::string_view headline) {
  html::Page page("How far off can these numbers be?", range_style);
  page.code(question.text);
  page.paragraph(fmt::format(
      "{}. A bar runs from the least to the greatest value over all repairs. The upright line is "
      "the "
      "value on the data as it is, with every conflicting row counted; it is orange where it lies "
      "outside the range.",
      headline));
  if (!found.reason.empty()) {
    page.paragraph(fmt::format(
        "Some groups are undecided: {}. Their ranges end somewhere in the pale part of their bars, "
        "and a group that may not be certain is left out.",
        found.reason));
  }
  const std::vector<const GroupRanges*> shown = shown_groups(found, question);
  const Groups drawn = std::span(shown).first(std::min(shown.size(), most_bars));
  for (const ResultColumn& column : question.columns) {
    if (column.is_aggregate && !drawn.empty()) add_bars(page, question, column, drawn);
  }
  if (drawn.size() < shown.size()) {
    page.note(
        fmt::format("These are the first {} of {}.", drawn.size(), counted(shown.size(), "group")));
  }
  return std::move(page).finish();
}

}  // namespace certus::cli
