#pragma once

// A picture of a small database, before it is laid out: boxes of facts, and lines between facts.

#include <cstdint>
#include <string>
#include <vector>

#include "solver/base/id.hpp"

namespace certus {

enum class BoxId : std::uint32_t {};

enum class Shade { white, amber, blue, grey };

struct FigureFact {
  std::string relation;
  std::vector<std::string> values;
  std::size_t key_length = 0;
  /// Stands in bold before the fact.
  std::string mark;
  Shade shade = Shade::white;

  /// `R(a,b | c)`.
  [[nodiscard]] std::string text() const;
};

struct FigureBox {
  std::vector<FigureFact> facts;
  /// Any other box is only a list, and has no frame.
  bool is_block = true;
};

/// A fact of a box, or without a row the whole box.
struct FigurePlace {
  static constexpr std::size_t whole = SIZE_MAX;
  BoxId box{};
  std::size_t row = whole;
  auto operator<=>(const FigurePlace&) const = default;
};

enum class Arrows { none, forward, back, both };
enum class Stroke { plain, strong, hidden };

/// `to` goes to the right of `from`, or below it if the line is level.
struct FigureLine {
  FigurePlace from;
  FigurePlace to;
  Arrows arrows = Arrows::none;
  Stroke stroke = Stroke::plain;
  bool is_level = false;
};

struct Figure {
  std::string title;
  IdVector<BoxId, FigureBox> boxes;
  std::vector<FigureLine> lines;
};

/// As RRGGBB.
const char* colour_code(Shade shade);
const char* colour_code(Stroke stroke);

/// Text for Graphviz.
std::string figure_dot(const Figure& figure);

}  // namespace certus
