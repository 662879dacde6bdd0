#include "solver/formats/drawing.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "certus/error.hpp"
#include "solver/base/process.hpp"
#include "solver/files/atomic_file.hpp"
#include "solver/files/utf8.hpp"
#include "solver/formats/drawing_tikz.hpp"

namespace certus {
namespace {

constexpr double layout_seconds = 120;

std::string drawing_format(const std::string& path) {
  const std::string extension = lower_case(std::filesystem::path(path).extension().string());
  if (path == "-" || extension == ".dot" || extension == ".gv") return "dot";
  if (extension == ".svg" || extension == ".png" || extension == ".pdf") return extension.substr(1);
  if (extension == ".tex" || extension == ".tikz") return "tikz";
  throw InputError(path, 0, "the name of a drawing must end in .dot, .svg, .png, .pdf or .tex");
}

std::string write_whole(const std::string& path, std::string_view bytes) {
  AtomicFile file(path);
  file.stream() << bytes;
  file.commit();
  return path;
}

}  // namespace

std::string dot_string(std::string_view text) {
  // Graphviz refuses a string of more than 16 kB, but joins several.
  constexpr std::size_t piece_bytes = 8000;
  std::string quoted = "\"";
  std::size_t piece_start = 0;
  for (const char byte : printable(text)) {
    if (quoted.size() - piece_start > piece_bytes && !is_continuation(byte)) {
      quoted += "\" + \"";
      piece_start = quoted.size();
    }
    switch (byte) {
      case '"': quoted += "\\\""; break;
      case '\\': quoted += "\\\\"; break;
      case '\n': quoted += "\\n"; break;
      case '&': quoted += "&amp;"; break;
      default: quoted += byte;
    }
  }
  return quoted + '"';
}

std::string escape_html(std::string_view text) {
  std::string escaped;
  for (const char byte : printable(text)) {
    switch (byte) {
      case '&': escaped += "&amp;"; break;
      case '<': escaped += "&lt;"; break;
      case '>': escaped += "&gt;"; break;
      case '"': escaped += "&quot;"; break;
      case '\'': escaped += "&#39;"; break;
      default: escaped += byte;
    }
  }
  return escaped;
}

void check_drawing_path(const std::string& path) { drawing_format(path); }

Drawing write_drawing(const std::string& path, const Figure& figure) {
  if (drawing_format(path) == "tikz") return {write_whole(path, figure_tikz(figure))};
  return write_drawing(path, figure_dot(figure));
}

Drawing write_drawing(const std::string& path, std::string_view dot_text) {
  const std::string format = drawing_format(path);
  if (format == "dot") return {write_whole(path, dot_text)};
  std::string trouble = "Graphviz is not installed";
  if (const auto program = find_program("dot")) {
    const ProcessResult result =
        run_process({*program, "-T" + format},
                    {.input = std::string(dot_text), .timeout_seconds = layout_seconds});
    if (result.status == 0 && !result.timed_out) return {write_whole(path, result.out)};
    trouble = result.timed_out ? "Graphviz did not finish"
                               : fmt::format("Graphviz failed ({})", trimmed(result.err));
  }
  const std::string written = write_whole(path + ".dot", dot_text);
  return {written, {fmt::format("{}, so {} was written instead of {}", trouble, written, path)}};
}

}  // namespace certus
