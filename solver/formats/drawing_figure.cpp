#include "solver/formats/drawing_figure.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "solver/formats/drawing.hpp"

namespace certus {
namespace {

std::string dot_box(BoxId id, const FigureBox& box) {
  std::string rows;
  for (std::size_t row = 0; row < box.facts.size(); ++row) {
    const FigureFact& fact = box.facts[row];
    rows += fmt::format(R"(<tr><td port="fact{}" bgcolor="#{}">{}{}</td></tr>)", row,
                        colour_code(fact.shade),
                        fact.mark.empty() ? "" : fmt::format("<b>{}: </b>", escape_html(fact.mark)),
                        escape_html(fact.text()));
  }
  return fmt::format(
      R"(  block{} [label=<<table border="0" cellborder="{}" cellspacing="0" cellpadding="4">{}</table>>];)"
      "\n",
      raw(id) + 1, box.is_block ? 1 : 0, rows);
}

std::string dot_place(FigurePlace place, bool is_level, char side) {
  std::string text = fmt::format("block{}", raw(place.box) + 1);
  if (is_level) return text;
  if (place.row != FigurePlace::whole) text += fmt::format(":fact{}", place.row);
  return text + ':' + side;
}

std::string dot_line(const FigureLine& line, bool is_directed) {
  constexpr std::array directions{"none", "forward", "back", "both"};
  std::string style = fmt::format("dir={}", directions.at(static_cast<std::size_t>(line.arrows)));
  if (line.stroke == Stroke::hidden) style += ", style=invis";
  if (line.stroke == Stroke::strong)
    style += fmt::format(", color=\"#{}\", penwidth=1.8", colour_code(line.stroke));
  const std::string edge =
      fmt::format("{} {} {} [{}];", dot_place(line.from, line.is_level, 'e'),
                  is_directed ? "->" : "--", dot_place(line.to, line.is_level, 'w'), style);
  return line.is_level ? fmt::format("  {{ rank=same; {} }}\n", edge) : fmt::format("  {}\n", edge);
}

}  // namespace

std::string FigureFact::text() const {
  std::string written = relation + '(';
  for (std::size_t i = 0; i <= values.size(); ++i) {
    if (i == key_length) {
      written += fmt::format("{}|{}", i > 0 ? " " : "", i < values.size() ? " " : "");
    } else if (i > 0 && i < values.size()) {
      written += ',';
    }
    if (i < values.size()) written += values[i];
  }
  return written + ')';
}

const char* colour_code(Shade shade) {
  constexpr std::array codes{"FFFFFF", "FDE9B8", "D6E8FA", "E5E7EB"};
  return codes.at(static_cast<std::size_t>(shade));
}

const char* colour_code(Stroke stroke) { return stroke == Stroke::strong ? "B45309" : "555555"; }

std::string figure_dot(const Figure& figure) {
  const bool is_directed = std::ranges::any_of(
      figure.lines, [](const FigureLine& line) { return line.arrows != Arrows::none; });
  std::string text = fmt::format(
      "{} facts {{\n"
      "  graph [label={}, labelloc=t, fontname=Helvetica, fontsize=14, rankdir=LR, pad=0.2,\n"
      "         ranksep=0.6, nodesep={}];\n"
      "  node [shape=plain, fontname=Helvetica, fontsize=12];\n"
      "  edge [color=\"#{}\", arrowsize=0.8];\n",
      is_directed ? "digraph" : "graph", dot_string(figure.title + "\n "),
      is_directed ? "0.5" : "0.15", colour_code(Stroke::plain));
  for (const BoxId box : figure.boxes.ids()) text += dot_box(box, figure.boxes[box]);
  for (const FigureLine& line : figure.lines) text += dot_line(line, is_directed);
  return text + "}\n";
}

}  // namespace certus
