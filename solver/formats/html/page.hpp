#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace certus::html {

/// One headline number.
struct Figure {
  std::string value;
  std::string label;
};

/// A cell of a table. Its text stays text, and is cut if it is very long.
struct Cell {
  enum class Style { plain, number, marked, faint };

  static Cell of(std::string_view text, Style style = Style::plain);
  /// A bar over this part of the cell's width, from 0 to 1. One of no length still shows.
  static Cell bar(double from, double to);

  std::string markup;
};

using Row = std::vector<Cell>;

/// A self-contained page without scripts, for wide and narrow screens. Every argument is text,
/// except where it is called markup.
class Page {
 public:
  /// `more_style` is CSS for what `add_markup` brings.
  explicit Page(std::string_view title, std::string_view more_style = "");

  /// Links to all headings, those still to come too.
  void contents() { contents_at_ = markup_.size(); }
  void heading(std::string_view text);
  /// A heading within a section, and a remark beside it.
  void subheading(std::string_view text, std::string_view remark = "");
  void paragraph(std::string_view text);
  /// Small print, such as what was left out.
  void note(std::string_view text);
  void code(std::string_view text);
  void figures(std::span<const Figure> figures);
  /// A header takes the alignment of the first row's cell. A wide table scrolls by itself.
  void table(std::span<const std::string> header, std::span<const Row> rows);
  void add_markup(std::string_view markup) { markup_ += markup; }

  [[nodiscard]] std::string finish() &&;

 private:
  std::string markup_;
  std::string links_;
  std::size_t heading_count_ = 0;
  std::optional<std::size_t> contents_at_;
};

}  // namespace certus::html
