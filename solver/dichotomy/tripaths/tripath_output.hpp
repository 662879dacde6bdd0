#pragma once

#include <ostream>

#include "solver/dichotomy/tripaths/tripath.hpp"
#include "solver/formats/drawing_figure.hpp"
#include "solver/model/query.hpp"

namespace certus {

/// A certificate of kind "tripath". `nice` must be a tripath of `query`. Its elements are x, y, z
/// and u, v, w as in the paper, and the rest are numbered.
void write_tripath_certificate(std::ostream& out, const Query& query, const NiceTripath& nice);

/// Blocks as boxes, solutions as arrows from A to B, centre and ends marked. The elements have the
/// certificate's numbers; but x, y, z are c1, c2, c3 and u, v, w are p0, p1, p2, lest they be taken
/// for variables.
Figure tripath_figure(const Query& query, const NiceTripath& nice);

}  // namespace certus
