// The layout is our own, so that the file needs only TikZ and can be edited by hand. A box goes in
// the column after the one from which a line first reaches it, and as near to that line's height as
// the boxes above it allow. Lengths are in em, and widths are estimated from the text.

#include "solver/formats/drawing_tikz.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>

#include "solver/files/utf8.hpp"

namespace certus {
namespace {

/// Shows as `text`, in text mode.
std::string tex_literal(std::string_view text) {
  std::string escaped;
  for (const char byte : printable(text)) {
    if (is_letter(byte) || is_digit(byte) || !is_ascii(byte)) {
      escaped += byte;
    } else {
      escaped += is_control(byte) || byte == ' '
                     ? "\\ "
                     : fmt::format("\\symbol{{{}}}", static_cast<int>(byte));
    }
  }
  return escaped;
}

/// In math mode. A name such as e1 or e1_7 gets a subscript, and any other text is set verbatim.
std::string tex_name(std::string_view name) {
  const auto letters =
      static_cast<std::size_t>(std::ranges::find_if_not(name, is_letter) - name.begin());
  std::string index(name.substr(letters));
  if (name.empty() || index.starts_with('_') ||
      index.find_first_not_of("0123456789_") != std::string::npos) {
    return fmt::format("\\texttt{{{}}}", tex_literal(name));
  }
  if (letters == 0 && index.find('_') == std::string::npos) return index;
  std::ranges::replace(index, '_', ',');
  const std::string_view stem = name.substr(0, letters);
  return (letters == 1 ? std::string(stem) : fmt::format("\\mathit{{{}}}", stem)) +
         (index.empty() ? "" : fmt::format("_{{{}}}", index));
}

std::string tex_fact(const FigureFact& fact) {
  constexpr std::string_view negation = "¬";
  std::string text;
  if (fact.mark.starts_with(negation)) {
    text =
        fmt::format("$\\neg {}$: ", tex_name(std::string_view(fact.mark).substr(negation.size())));
  } else if (!fact.mark.empty()) {
    text = fmt::format("${}$: ", tex_name(fact.mark));
  }
  text += fmt::format("${}(", tex_name(fact.relation));
  for (std::size_t i = 0; i <= fact.values.size(); ++i) {
    if (i == fact.key_length) {
      text += " \\mid ";
    } else if (i > 0 && i < fact.values.size()) {
      text += ", ";
    }
    if (i < fact.values.size()) text += tex_name(fact.values[i]);
  }
  return text + ")$";
}

class TikzPicture {
 public:
  explicit TikzPicture(const Figure& figure) : figure_(figure), spots_(figure.boxes.size()) {
    IdVector<BoxId, bool> is_entered(figure.boxes.size());
    for (const FigureLine& line : figure.lines) is_entered[line.to.box] = true;
    for (const bool entered : {false, true}) {
      for (const BoxId box : figure.boxes.ids()) {
        if (!spots_[box] && is_entered[box] == entered) place_from(box);
      }
    }
    for (std::size_t i = 1; i < columns_.size(); ++i) {
      columns_[i].left = columns_[i - 1].left + columns_[i - 1].width + column_gap;
    }
  }

  [[nodiscard]] std::string text() const {
    std::string title = printable(figure_.title);
    std::ranges::replace_if(title, is_control, ' ');
    std::string text = fmt::format(
        "% {}\n% Needs \\usepackage{{tikz}}.\n"
        "\\begin{{tikzpicture}}[x=1em, y=-1em, >=stealth,\n"
        "    fact/.style={{anchor=north west, minimum height={}em, inner sep=0pt, outer "
        "sep=0pt}}]\n",
        title, row_height);
    for (const Shade shade : {Shade::white, Shade::amber, Shade::blue, Shade::grey}) {
      text +=
          fmt::format("  \\definecolor{{{}}}{{HTML}}{{{}}}\n", name_of(shade), colour_code(shade));
    }
    text +=
        fmt::format("  \\definecolor{{centreline}}{{HTML}}{{{}}}\n", colour_code(Stroke::strong));
    for (const FigureLine& line : figure_.lines) {
      if (line.stroke != Stroke::hidden) text += drawn(line);
    }
    for (const BoxId box : figure_.boxes.ids()) text += drawn(box);
    return text + "\\end{tikzpicture}\n";
  }

 private:
  static constexpr double row_height = 1.6;
  static constexpr double box_gap = 1.6;
  static constexpr double column_gap = 2.5;
  static constexpr double character_width = 0.5;

  struct Column {
    double left = 0;
    double width = 0;
    /// Where the next box can start.
    double bottom = 0;
  };
  struct Spot {
    std::size_t column = 0;
    double top = 0;
  };

  static const char* name_of(Shade shade) {
    constexpr std::array names{"factwhite", "factamber", "factblue", "factgrey"};
    return names.at(static_cast<std::size_t>(shade));
  }

  void place(BoxId box, std::size_t index, double wanted_top) {
    if (index == columns_.size()) columns_.emplace_back();
    Column& column = columns_[index];
    spots_[box] = Spot{index, std::max(wanted_top, column.bottom)};
    column.bottom = spots_[box]->top + height_of(box) + box_gap;
    for (const FigureFact& fact : figure_.boxes[box].facts) {
      const std::size_t length =
          fact.text().size() + (fact.mark.empty() ? 0 : fact.mark.size() + 2);
      column.width = std::max(column.width, character_width * static_cast<double>(length) + 1);
    }
  }

  void place_from(BoxId first) {
    place(first, 0, 0);
    std::vector<BoxId> reached{first};
    for (std::size_t i = 0; i < reached.size(); ++i) {
      for (const FigureLine& line : figure_.lines) {
        if (line.from.box != reached[i] || line.is_level || spots_[line.to.box]) continue;
        place(line.to.box, spots_[line.from.box]->column + 1,
              middle_of(line.from) - depth_in_box(line.to));
        reached.push_back(line.to.box);
      }
    }
  }

  [[nodiscard]] double height_of(BoxId box) const {
    return row_height * static_cast<double>(figure_.boxes[box].facts.size());
  }
  [[nodiscard]] double depth_in_box(FigurePlace place) const {
    return place.row == FigurePlace::whole ? height_of(place.box) / 2
                                           : row_height * (static_cast<double>(place.row) + 0.5);
  }
  [[nodiscard]] double middle_of(FigurePlace place) const {
    return spots_[place.box]->top + depth_in_box(place);
  }
  [[nodiscard]] const Column& column_of(BoxId box) const { return columns_[spots_[box]->column]; }

  [[nodiscard]] std::string drawn(BoxId id) const {
    const FigureBox& box = figure_.boxes[id];
    std::string text;
    for (std::size_t row = 0; row < box.facts.size(); ++row) {
      text += fmt::format(
          "  \\node[fact, {}fill={}, minimum width={:.1f}em] at ({:.1f}, {:.1f}) {{{}}};\n",
          box.is_block ? "draw, " : "", name_of(box.facts[row].shade), column_of(id).width,
          column_of(id).left, middle_of({id, row}) - row_height / 2, tex_fact(box.facts[row]));
    }
    return text;
  }

  [[nodiscard]] std::string drawn(const FigureLine& line) const {
    constexpr std::array tips{"-", "->", "<-", "<->"};
    const Column& from = column_of(line.from.box);
    const Column& to = column_of(line.to.box);
    const auto point = [](double x, double y) { return fmt::format("({:.1f}, {:.1f})", x, y); };
    const double start_y = middle_of(line.from);
    const double end_y = middle_of(line.to);
    const double start = from.left + (from.left < to.left ? from.width : 0);
    const double end = to.left + (to.left < from.left ? to.width : 0);
    std::string path = "--";
    if (&from == &to) {
      const double bulge = start - column_gap / 2;
      path = fmt::format(".. controls {} and {} ..", point(bulge, start_y), point(bulge, end_y));
    }
    return fmt::format("  \\draw[{}{}] {} {} {};\n", tips.at(static_cast<std::size_t>(line.arrows)),
                       line.stroke == Stroke::strong ? ", thick, centreline" : "",
                       point(start, start_y), path, point(end, end_y));
  }

  const Figure& figure_;
  IdVector<BoxId, std::optional<Spot>> spots_;
  std::vector<Column> columns_;
};

}  // namespace

std::string figure_tikz(const Figure& figure) { return TikzPicture(figure).text(); }

}  // namespace certus
