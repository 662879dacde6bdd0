#pragma once

// Both forms name the elements alike: x, y, z and u, v, w as in the paper, and the rest by number.

#include <ostream>
#include <string>

#include "solver/dichotomy/tripaths/tripath.hpp"
#include "solver/model/query.hpp"

namespace certus {

/// A certificate of kind "tripath". `nice` must be a tripath of `query`.
void write_tripath_certificate(std::ostream& out, const Query& query, const NiceTripath& nice);

/// Graphviz text: blocks as boxes, solutions as arrows from A to B, centre and ends marked.
std::string tripath_dot(const Query& query, const NiceTripath& nice);

}  // namespace certus
