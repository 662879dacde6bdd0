#include "solver/formats/html/page.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "solver/files/utf8.hpp"
#include "solver/formats/html/markup.hpp"

namespace certus::html {
namespace {

// The policy is a second line of defence: even markup that slipped through could not run or fetch.
constexpr std::string_view page_start = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
)";

constexpr std::string_view page_style = R"(
body { font: 15px/1.5 system-ui, sans-serif; color: #1f2933; background: #fff;
       max-width: 1040px; margin: 0 auto; padding: 24px 20px 56px; }
h1 { font-size: 26px; line-height: 1.25; margin: 8px 0 12px; }
h2 { font-size: 19px; margin: 36px 0 6px; padding-top: 18px; border-top: 1px solid #d9dee4; }
h3 { font-size: 15px; margin: 22px 0 2px; }
h3 bdi { margin-right: 8px; }
h3 span { display: inline-block; font-weight: normal; color: #5c6773; }
nav a { display: inline-block; margin-right: 18px; color: #2f6fb0; }
h1, h2, h3, p, li, pre { overflow-wrap: anywhere; }
p { max-width: 48em; margin: 8px 0; }
pre { font-size: 13px; white-space: pre-wrap; background: #f4f6f8; padding: 10px 14px;
      border-radius: 6px; }
svg { max-width: 100%; height: auto; }
.note { font-size: 13px; color: #5c6773; }
.figures { display: grid; gap: 10px; margin: 18px 0;
           grid-template-columns: repeat(auto-fit, minmax(140px, 1fr)); }
.figures div { background: #f4f6f8; border-radius: 6px; padding: 12px 14px; color: #5c6773; }
.figures b { display: block; font-size: 24px; line-height: 1.25; color: #1f2933; }
.table { overflow-x: auto; margin: 6px 0 12px; }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 10px; text-align: left; vertical-align: top;
         border-bottom: 1px solid #e6eaee; unicode-bidi: isolate; }
th { font-size: 13px; font-weight: 600; color: #5c6773; border-color: #c3cad2;
     white-space: nowrap; }
td > span { display: block; width: max-content; max-width: min(24em, 60vw); white-space: pre-wrap;
            overflow-wrap: anywhere; }
.number { text-align: right; }
.number > span { margin-left: auto; }
.marked { background: #ffe9b3; }
.faint { color: #66717d; }
.bar { width: 360px; min-width: 60px; vertical-align: middle; }
.bar div { position: relative; height: 12px; background: #edf0f3; border-radius: 2px; }
.bar i { position: absolute; height: 100%; min-width: 2px; background: #2f6fb0;
         border-radius: 2px; }
@media (max-width: 520px) {
  body { padding: 12px 12px 40px; }
  table, th { font-size: 12px; }
  th, td { padding: 4px 5px; }
  .faint > span { max-width: 11em; }
}
@media print { * { print-color-adjust: exact; } .table { overflow: visible; } }
)";

constexpr std::string_view number_cell_start = "<td class='number'>";

std::string shortened(std::string_view text) {
  constexpr std::size_t most_bytes = 400;
  if (text.size() <= most_bytes) return std::string(text);
  std::size_t end = most_bytes;
  while (end > 0 && is_continuation(text[end])) --end;
  return fmt::format("{}… ({} more bytes)", text.substr(0, end), text.size() - end);
}

}  // namespace

Cell Cell::of(std::string_view text, Style style) {
  const std::string_view start = style == Style::number   ? number_cell_start
                                 : style == Style::marked ? "<td class='marked'>"
                                 : style == Style::faint  ? "<td class='faint'>"
                                                          : "<td>";
  return {fmt::format("{}{}</td>", start, element("span", shortened(text)))};
}

Cell Cell::bar(double from, double to) {
  from = std::clamp(from, 0.0, 1.0);
  to = std::clamp(to, from, 1.0);
  return {fmt::format("<td class='bar'><div><i style='left:{:.1f}%;width:{:.1f}%'></i></div></td>",
                      100 * from, 100 * (to - from))};
}

Page::Page(std::string_view title, std::string_view more_style)
    : markup_(fmt::format("{}{}\n<style>{}{}</style></head><body>\n{}\n", page_start,
                          element("title", title), page_style, more_style, element("h1", title))) {}

void Page::heading(std::string_view text) {
  ++heading_count_;
  links_ += element("a", text, fmt::format("href='#part-{}'", heading_count_)) + '\n';
  markup_ += element("h2", text, fmt::format("id='part-{}'", heading_count_)) + '\n';
}

void Page::subheading(std::string_view text, std::string_view remark) {
  markup_ +=
      fmt::format("<h3>{} {}</h3>\n", element("bdi", shortened(text)), element("span", remark));
}

void Page::paragraph(std::string_view text) { markup_ += element("p", text) + '\n'; }

void Page::note(std::string_view text) { markup_ += element("p", text, "class='note'") + '\n'; }

void Page::code(std::string_view text) { markup_ += element("pre", text) + '\n'; }

void Page::figures(std::span<const Figure> figures) {
  markup_ += "<div class='figures'>\n";
  for (const Figure& figure : figures) {
    markup_ +=
        fmt::format("<div>{} {}</div>\n", element("b", figure.value), markup_text(figure.label));
  }
  markup_ += "</div>\n";
}

void Page::table(std::span<const std::string> header, std::span<const Row> rows) {
  markup_ += "<div class='table'><table>\n<tr>";
  for (std::size_t column = 0; column < header.size(); ++column) {
    const bool is_number = !rows.empty() && column < rows[0].size() &&
                           rows[0][column].markup.starts_with(number_cell_start);
    markup_ += element("th", shortened(header[column]), is_number ? "class='number'" : "");
  }
  markup_ += "</tr>\n";
  for (const Row& row : rows) {
    markup_ += "<tr>";
    for (const Cell& cell : row) markup_ += cell.markup;
    markup_ += "</tr>\n";
  }
  markup_ += "</table></div>\n";
}

std::string Page::finish() && {
  if (contents_at_ && heading_count_ > 1)
    markup_.insert(*contents_at_, "<nav>" + links_ + "</nav>\n");
  return std::move(markup_) + "</body></html>\n";
}

}  // namespace certus::html
