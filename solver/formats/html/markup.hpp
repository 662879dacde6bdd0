#pragma once

#include <string>
#include <string_view>

namespace certus::html {

/// `text` as the content of an element or a quoted attribute, in HTML or XML.
std::string markup_text(std::string_view text);
/// An element around `text`. `attributes` are markup, and `text` is not.
std::string element(std::string_view tag, std::string_view text, std::string_view attributes = "");

enum class Anchor { start, middle, end };

/// A line of text with its baseline at `y`. `attributes` are markup, and `text` is not.
std::string svg_text(double x, double y, std::string_view text, Anchor anchor = Anchor::start,
                     std::string_view attributes = "");
std::string svg_line(double x1, double y1, double x2, double y2, std::string_view attributes);
std::string svg_box(double x, double y, double width, double height, std::string_view fill);
/// Shows `tip` while the pointer is over `body`.
std::string svg_with_tip(std::string_view tip, std::string_view body);
/// A white picture under a heading, fit to be a file or to stand in HTML.
std::string svg_document(double width, double height, std::string_view title,
                         std::string_view body);

}  // namespace certus::html
