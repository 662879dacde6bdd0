#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "solver/formats/drawing_figure.hpp"

namespace certus {

/// A DOT string, with its quotes, that shows as `text`. Not for `shape=record`.
std::string dot_string(std::string_view text);
/// `text` as character data or as an attribute's value, in HTML, SVG or an HTML-like DOT label.
std::string escape_html(std::string_view text);

/// Throws `InputError` unless `path` is `-` or ends in .dot, .gv, .svg, .png, .pdf, .tex or .tikz.
void check_drawing_path(const std::string& path);

struct Drawing {
  /// The file that was written.
  std::string path;
  std::vector<std::string> warnings;
};

/// Writes the graph in the format that the extension names. If Graphviz is missing or fails, the
/// DOT text goes to `path` with ".dot" appended, and a warning says so.
Drawing write_drawing(const std::string& path, std::string_view dot_text);
/// The same, or TikZ if the extension asks for that.
Drawing write_drawing(const std::string& path, const Figure& figure);

}  // namespace certus
