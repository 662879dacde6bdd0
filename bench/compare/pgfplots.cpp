#include "bench/compare/pgfplots.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "solver/files/utf8.hpp"

namespace certus::compare {
namespace {

/// Beyond ASCII each character becomes `?`, since pdfTeX stops at one that its fonts lack.
std::string tex_text(std::string_view text) {
  std::string escaped;
  for (const char byte : text) {
    if (is_continuation(byte)) continue;
    if (byte < ' ' || byte > '~') {
      escaped += '?';
    } else if (std::string_view("#$%&_{}").find(byte) != std::string_view::npos) {
      escaped += {'\\', byte};
    } else if (std::string_view("\\^~<>|\"`").find(byte) != std::string_view::npos) {
      escaped += fmt::format("\\texttt{{\\char{}}}", static_cast<int>(byte));
    } else {
      // Two hyphens would make a dash.
      if (byte == '-' && escaped.ends_with('-')) escaped += "{}";
      escaped += byte;
    }
  }
  return escaped;
}

std::string mark_options(Mark mark, MarkShape shape) {
  constexpr std::array shapes{"*", "square*", "triangle*", "diamond*", "triangle*"};
  if (mark == Mark::timeout) return "mark=x, mark size=3pt";
  if (mark == Mark::memory_out) return "mark=+, mark size=3pt";
  if (mark == Mark::other_failure) return "mark=-, mark size=3pt";
  return fmt::format("mark={}, mark options={{solid{}{}}}",
                     shapes.at(static_cast<std::size_t>(shape)),
                     mark == Mark::inconclusive ? ", fill=white" : "",
                     shape == MarkShape::inverted_triangle ? ", rotate=180" : "");
}

std::string coordinate(const ChartPoint& point) {
  constexpr double least_value = 1e-6;  // Of a logarithmic axis.
  return fmt::format(" ({:.0f},{:.6g})", std::max(point.x, 1.0), std::max(point.y, least_value));
}

/// As in the SVG, a line is solid between answers and dashed elsewhere.
std::string curve_lines(const Curve& curve, const std::string& colour) {
  std::string text;
  const auto& points = curve.points;
  const auto is_solid = [&](std::size_t to) {
    return points[to - 1].mark == Mark::answered && points[to].mark == Mark::answered;
  };
  for (std::size_t to = 1; to < points.size();) {
    const bool solid = is_solid(to);
    std::string coordinates = coordinate(points[to - 1]);
    for (; to < points.size() && is_solid(to) == solid; ++to) coordinates += coordinate(points[to]);
    text += fmt::format("\\addplot[{}, {}, no marks, forget plot] coordinates {{{} }};\n", colour,
                        solid ? "thick" : "dashed", coordinates);
  }
  return text;
}

std::string curve_marks(const Curve& curve, const std::string& colour) {
  std::string text;
  for (const Mark mark :
       {Mark::answered, Mark::inconclusive, Mark::timeout, Mark::memory_out, Mark::other_failure}) {
    std::string coordinates;
    for (const ChartPoint& point : curve.points) {
      if (point.mark == mark) coordinates += coordinate(point);
    }
    if (coordinates.empty()) continue;
    text += fmt::format("\\addplot[{}, only marks, {}, forget plot] coordinates {{{} }};\n", colour,
                        mark_options(mark, curve.style.shape), coordinates);
  }
  return text;
}

}  // namespace

std::string pgfplots_picture(const Chart& chart) {
  std::string colours;
  std::string plots;
  for (std::size_t i = 0; i < chart.curves.size(); ++i) {
    const Curve& curve = chart.curves[i];
    const std::string colour = fmt::format("certus{}", i + 1);
    std::string digits(curve.style.colour.substr(1));
    for (char& digit : digits) digit = static_cast<char>(digit >= 'a' ? digit - 'a' + 'A' : digit);
    colours += fmt::format("\\definecolor{{{}}}{{HTML}}{{{}}}\n", colour, digits);
    plots += fmt::format("\\addlegendimage{{{}, {}}}\n\\addlegendentry{{{}}}\n", colour,
                         mark_options(Mark::answered, curve.style.shape), tex_text(curve.name));
    if (chart.joins_points) plots += curve_lines(curve, colour);
    plots += curve_marks(curve, colour);
  }
  double largest_x = 0;
  for (const Curve& curve : chart.curves) {
    for (const ChartPoint& point : curve.points) largest_x = std::max(largest_x, point.x);
  }
  std::string x_axis = chart.x_scale == Scale::logarithmic        ? "xmode=log, "
                       : chart.x_scale == Scale::linear_from_zero ? "xmin=0, "
                                                                  : "";
  // Sizes and counts are whole, and pgfplots would put ticks between few of them.
  if (chart.x_scale != Scale::logarithmic && largest_x <= 12) x_axis += "xtick={0,...,12}, ";
  return fmt::format(
      "% Needs \\usepackage{{pgfplots}}. Filled marks are answers, and hollow ones inconclusive.\n"
      "% A run stands where it was stopped: x at the time limit, + out of memory, - otherwise.\n"
      "\\begin{{tikzpicture}}\n{}"
      "\\begin{{axis}}[{}ymode=log, xlabel={{{}}}, ylabel={{{} ({})}},\n"
      "  grid=major, major grid style={{black!10}}, legend pos=outer north east,\n"
      "  legend cell align=left, legend style={{draw=none, font=\\small}}]\n{}"
      "\\end{{axis}}\n\\end{{tikzpicture}}\n",
      colours, x_axis, tex_text(chart.x_label), tex_text(chart.y_label),
      chart.unit == Unit::seconds ? "s" : "MB", plots);
}

}  // namespace certus::compare
