#pragma once

// Curves, and their drawing as SVG. The vertical axis is always logarithmic.

#include <string>
#include <string_view>
#include <vector>

namespace certus::compare {

/// A run that reached a limit has no true value, so the last three stand in a band above the axis.
enum class Mark { answered, inconclusive, timeout, memory_out, other_failure };

struct ChartPoint {
  double x = 0;
  double y = 0;
  Mark mark = Mark::answered;
  std::string tip;
};

enum class MarkShape { circle, square, triangle, diamond, inverted_triangle };

struct CurveStyle {
  /// "#rrggbb".
  std::string_view colour;
  MarkShape shape = MarkShape::circle;
  bool operator==(const CurveStyle&) const = default;
};

inline bool has_value(Mark mark) { return mark == Mark::answered || mark == Mark::inconclusive; }

struct Curve {
  std::string name;
  CurveStyle style;
  /// By growing x.
  std::vector<ChartPoint> points;
};

enum class Unit { seconds, megabytes };

enum class Scale { logarithmic, linear, linear_from_zero };

struct Chart {
  std::string title;
  std::string x_label;
  std::string y_label;
  Unit unit = Unit::seconds;
  Scale x_scale = Scale::logarithmic;
  bool joins_points = true;
  /// As the key names it: "2 s".
  std::string time_limit;
  std::vector<Curve> curves;
};

std::string draw_chart(const Chart& chart);

}  // namespace certus::compare
