#include "bench/compare/chart.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "solver/formats/html/markup.hpp"

namespace certus::compare {
namespace {

using namespace html;

constexpr double least_chart_width = 720;
constexpr double frame_left = 76;
constexpr double frame_right = 556;
constexpr double frame_height = 280;
constexpr double band_top = 38;
constexpr double lane_height = 11;
constexpr double key_left = 574;
constexpr double key_step = 19;

/// In the order of `MarkShape`.
constexpr std::array curve_shapes{"m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0z", "m-3.5-3.5h7v7h-7z",
                                  "m0-5l4.5 8h-9z", "m0-5l5 5-5 5-5-5z", "m0 5l4.5-8h-9z"};

bool is_in_band(Mark mark) { return !has_value(mark); }

std::string marker(double x, double y, Mark mark, const CurveStyle& style) {
  const std::string_view colour = style.colour;
  const char* shape = curve_shapes.at(static_cast<std::size_t>(style.shape));
  if (mark == Mark::timeout) shape = "m-4-4l8 8m0-8l-8 8";
  if (mark == Mark::memory_out) shape = "m-5 0h10m-5-5v10";
  if (mark == Mark::other_failure) shape = "m-5 0h10";
  return fmt::format("<path d='M{:.1f} {:.1f}{}' stroke='{}' stroke-width='{}' fill='{}'/>", x, y,
                     shape, colour, is_in_band(mark) ? 2.2 : 1.3,
                     mark == Mark::answered ? colour : "#fff");
}

/// Maps values to pixels, and picks round values to label.
class Axis {
 public:
  Axis(std::vector<double> values, Scale scale, double from, double to)
      : is_logarithmic_(scale == Scale::logarithmic), from_(from), to_(to) {
    if (values.empty()) values.push_back(1);
    low_ = scale == Scale::linear_from_zero ? 0 : scaled(std::ranges::min(values));
    high_ = scaled(std::ranges::max(values));
    // A narrow range is widened, so that noise does not look like a trend.
    constexpr double least_span = 0.6;
    const double margin = std::max((high_ - low_) * 0.04, (least_span - (high_ - low_)) / 2);
    if (scale != Scale::linear_from_zero) low_ -= margin;
    high_ += margin;
  }

  [[nodiscard]] double pixel(double value) const {
    return from_ + (scaled(value) - low_) / (high_ - low_) * (to_ - from_);
  }

  [[nodiscard]] std::vector<double> ticks() const {
    return is_logarithmic_ ? logarithmic_ticks() : linear_ticks();
  }

 private:
  [[nodiscard]] double scaled(double value) const {
    constexpr double least_value = 1e-6;
    return is_logarithmic_ ? std::log10(std::max(value, least_value)) : value;
  }

  [[nodiscard]] std::vector<double> logarithmic_ticks() const {
    std::vector<double> factors{1};
    if (high_ - low_ < 2.8) factors = {1, 2, 5};
    if (high_ - low_ < 1.4) factors = {1, 2, 3, 5, 7};
    std::vector<double> values;
    for (int power = static_cast<int>(std::floor(low_)); power <= high_; ++power) {
      for (const double factor : factors) {
        const double place = power + std::log10(factor);
        if (place >= low_ && place <= high_) values.push_back(factor * std::pow(10, power));
      }
    }
    return values;
  }

  [[nodiscard]] std::vector<double> linear_ticks() const {
    constexpr std::array growth{2.0, 2.5, 2.0};
    double step = 1;
    for (std::size_t i = 0; (high_ - low_) / step > 11; ++i) step *= growth.at(i % growth.size());
    std::vector<double> values;
    const double first = std::ceil(low_ / step) * step;
    for (int i = 0; first + i * step <= high_; ++i) values.push_back(first + i * step);
    return values;
  }

  bool is_logarithmic_;
  double from_;
  double to_;
  double low_ = 0;
  double high_ = 0;
};

std::string count_tick(double value) {
  if (value >= 1e6) return fmt::format("{:g}M", value / 1e6);
  return value >= 1e4 ? fmt::format("{:g}k", value / 1e3) : fmt::format("{:g}", value);
}

std::string value_tick(double value, Unit unit) {
  if (unit == Unit::megabytes) return fmt::format("{:g} MB", value);
  return value < 1 ? fmt::format("{:g} ms", value * 1e3) : fmt::format("{:g} s", value);
}

class ChartPainter {
 public:
  explicit ChartPainter(const Chart& chart) : chart_(chart) {
    for (const Curve& curve : chart.curves) {
      bool needs_lane = false;
      for (const ChartPoint& point : curve.points) {
        marks_.insert(point.mark);
        xs_.push_back(std::max(point.x, 1.0));
        if (!is_in_band(point.mark)) ys_.push_back(point.y);
        needs_lane = needs_lane || is_in_band(point.mark);
      }
      lanes_.push_back(band_top + 4 + lane_height * (lane_count_ + 0.5));
      if (needs_lane) ++lane_count_;
    }
    top_ = lane_count_ == 0 ? band_top : band_top + lane_height * lane_count_ + 14;
    bottom_ = top_ + frame_height;
  }

  std::string draw() && {
    const Axis x_axis(xs_, chart_.x_scale, frame_left, frame_right);
    const Axis y_axis(ys_, Scale::logarithmic, bottom_, top_);
    draw_frame(x_axis, y_axis);
    for (std::size_t i = 0; i < chart_.curves.size(); ++i) draw_curve(i, x_axis, y_axis);
    const double key_bottom = draw_key();
    double width = least_chart_width;
    for (const Curve& curve : chart_.curves) {
      constexpr double letter_width = 7;
      width =
          std::max(width, key_left + 20 + letter_width * static_cast<double>(curve.name.size()));
    }
    return svg_document(width, std::max(bottom_ + 48, key_bottom), chart_.title, body_ + markers_);
  }

 private:
  void draw_frame(const Axis& x_axis, const Axis& y_axis) {
    if (lane_count_ > 0) {
      body_ +=
          svg_box(frame_left, band_top, frame_right - frame_left, top_ - 6 - band_top, "#fbeeea");
      body_ += svg_text(frame_left - 6, (band_top + top_) / 2 + 1, "stopped", Anchor::end);
    }
    for (const double value : x_axis.ticks()) {
      if (value != 0 && value < 1) continue;
      const double x = x_axis.pixel(value);
      body_ += svg_line(x, top_, x, bottom_, "stroke='#e6e6e6'");
      body_ += svg_text(x, bottom_ + 16, count_tick(value), Anchor::middle);
    }
    for (const double value : ys_.empty() ? ys_ : y_axis.ticks()) {
      const double y = y_axis.pixel(value);
      body_ += svg_line(frame_left, y, frame_right, y, "stroke='#e6e6e6'");
      body_ += svg_text(frame_left - 6, y + 4, value_tick(value, chart_.unit), Anchor::end);
    }
    body_ += svg_line(frame_left, top_, frame_left, bottom_, "stroke='#666'");
    body_ += svg_line(frame_left, bottom_, frame_right, bottom_, "stroke='#666'");
    body_ += svg_text((frame_left + frame_right) / 2, bottom_ + 37, chart_.x_label, Anchor::middle);
    body_ += svg_text(-(top_ + bottom_) / 2, 15, chart_.y_label, Anchor::middle,
                      "transform='rotate(-90)'");
  }

  void draw_curve(std::size_t index, const Axis& x_axis, const Axis& y_axis) {
    const Curve& curve = chart_.curves[index];
    const auto x_of = [&](const ChartPoint& point) { return x_axis.pixel(std::max(point.x, 1.0)); };
    const auto y_of = [&](const ChartPoint& point) {
      return is_in_band(point.mark) ? lanes_[index] : y_axis.pixel(point.y);
    };
    const std::string_view colour = curve.style.colour;
    for (std::size_t i = 0; i < curve.points.size(); ++i) {
      const ChartPoint& point = curve.points[i];
      markers_ +=
          svg_with_tip(point.tip, marker(x_of(point), y_of(point), point.mark, curve.style));
      if (i == 0 || !chart_.joins_points) continue;
      const ChartPoint& last = curve.points[i - 1];
      const bool is_solid = last.mark == Mark::answered && point.mark == Mark::answered;
      body_ += svg_line(x_of(last), y_of(last), x_of(point), y_of(point),
                        fmt::format("stroke='{}' {}", colour,
                                    is_solid ? "stroke-width='1.8'" : "stroke-dasharray='4 3'"));
    }
  }

  /// Returns where the key ends.
  double draw_key() {
    double y = band_top + 8;
    const auto entry = [&](Mark mark, const CurveStyle& style, std::string_view text) {
      body_ += marker(key_left, y, mark, style) + svg_text(key_left + 12, y + 4, text);
      y += key_step;
    };
    for (const Curve& curve : chart_.curves) {
      entry(Mark::answered, curve.style, curve.name);
    }
    if (marks_ == std::set{Mark::answered}) return y;
    y += key_step / 2;
    const std::array<std::string, 5> meanings{"answered", "inconclusive",
                                              "time-out at " + chart_.time_limit, "out of memory",
                                              "gave up or crashed"};
    for (const Mark mark : marks_) {
      entry(mark, {"#777777"}, meanings.at(static_cast<std::size_t>(mark)));
    }
    return y;
  }

  const Chart& chart_;
  std::vector<double> xs_;
  std::vector<double> ys_;
  std::set<Mark> marks_;
  /// For each curve, the height of its marks in the band, so that they do not hide each other.
  std::vector<double> lanes_;
  int lane_count_ = 0;
  double top_ = 0;
  double bottom_ = 0;
  std::string body_;
  std::string markers_;
};

}  // namespace

std::string draw_chart(const Chart& chart) { return ChartPainter(chart).draw(); }

}  // namespace certus::compare
