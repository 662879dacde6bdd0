#pragma once

#include <string>

#include "solver/formats/drawing_figure.hpp"

namespace certus {

/// One `tikzpicture` to `\input`, which needs no TikZ library. The title becomes a comment, as a
/// paper has its own caption.
std::string figure_tikz(const Figure& figure);

}  // namespace certus
