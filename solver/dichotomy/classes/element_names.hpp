#pragma once

#include <string>

#include "solver/model/query.hpp"

namespace certus {

/// `letter`, repeated until no variable or constant of the query is that, alone or followed by
/// anything but a letter. So the stem and a number name an element that is new.
std::string unused_stem(const Query& query, char letter);

}  // namespace certus
