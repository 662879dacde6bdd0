#include "solver/formats/html/markup.hpp"

#include <fmt/core.h>

#include "solver/files/utf8.hpp"

namespace certus::html {

std::string markup_text(std::string_view text) {
  std::string escaped;
  for (const char byte : printable(text)) {
    if (std::string_view("&<>\"'").find(byte) == std::string_view::npos) {
      escaped += byte;
    } else {
      escaped += fmt::format("&#{};", static_cast<int>(byte));
    }
    // XML has no way to write U+FFFE and U+FFFF, so they become U+FFFD.
    if (escaped.ends_with("\xef\xbf\xbe") || escaped.ends_with("\xef\xbf\xbf")) {
      escaped.back() = '\xbd';
    }
  }
  return escaped;
}

std::string element(std::string_view tag, std::string_view text, std::string_view attributes) {
  return fmt::format("<{0}{1}{2}>{3}</{0}>", tag, attributes.empty() ? "" : " ", attributes,
                     markup_text(text));
}

std::string svg_text(double x, double y, std::string_view text, Anchor anchor,
                     std::string_view attributes) {
  const char* const side = anchor == Anchor::start ? "start"
                           : anchor == Anchor::end ? "end"
                                                   : "middle";
  return fmt::format("<text x='{:.1f}' y='{:.1f}' text-anchor='{}' {}>{}</text>\n", x, y, side,
                     attributes, markup_text(text));
}

std::string svg_line(double x1, double y1, double x2, double y2, std::string_view attributes) {
  return fmt::format("<path d='M{:.1f} {:.1f}L{:.1f} {:.1f}' {}/>\n", x1, y1, x2, y2, attributes);
}

std::string svg_box(double x, double y, double width, double height, std::string_view fill) {
  return fmt::format("<rect x='{:.1f}' y='{:.1f}' width='{:.1f}' height='{:.1f}' fill='{}'/>\n", x,
                     y, width, height, fill);
}

std::string svg_with_tip(std::string_view tip, std::string_view body) {
  return fmt::format("<g><title>{}</title>{}</g>\n", markup_text(tip), body);
}

std::string svg_document(double width, double height, std::string_view title,
                         std::string_view body) {
  return fmt::format(
      "<svg xmlns='http://www.w3.org/2000/svg' width='{0:.0f}' height='{1:.0f}' "
      "viewBox='0 0 {0:.0f} {1:.0f}' role='img' aria-label='{2}' font-family='sans-serif' "
      "font-size='12' fill='#222'>\n{3}{4}{5}</svg>\n",
      width, height, markup_text(title), svg_box(0, 0, width, height, "#fff"),
      svg_text(12, 22, title, Anchor::start, "font-size='14' font-weight='bold'"), body);
}

}  // namespace certus::html
