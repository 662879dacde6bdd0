#pragma once

// Draws curves as SVG. The vertical axis is always logarithmic.

#include <string>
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

struct Curve {
  std::string name;
  /// Picks the colour and the shape, so that a contender looks the same in every chart.
  std::size_t style = 0;
  /// By growing x.
  std::vector<ChartPoint> points;
};

enum class Unit { seconds, megabytes };

struct Chart {
  std::string title;
  std::string x_label;
  std::string y_label;
  Unit unit = Unit::seconds;
  bool is_x_logarithmic = true;
  bool joins_points = true;
  /// As the key names it: "2 s".
  std::string time_limit;
  std::vector<Curve> curves;
};

std::string draw_chart(const Chart& chart);

}  // namespace certus::compare
