#include "solver/dichotomy/tripaths/tripath.hpp"

namespace certus {

std::string_view to_text(CentreShape shape) {
  return shape == CentreShape::fork ? "fork" : "triangle";
}

}  // namespace certus
