#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "solver/model/query.hpp"

namespace certus {

/// Reads plain atoms. Throws `InputError`, showing the text with a caret under the fault.
Query parse_query(std::string_view text);

/// One line that `parse_query` reads back as an equal query; only a head brings `:-` with it.
/// For a lowered query it is the text of its question, which `Statement::parse` reads.
std::string format_query(const Query& query);

/// A warning, if the query seems to run variables together as the paper does: `R(xu|xy)`.
std::optional<std::string> shorthand_warning(const Query& query);

}  // namespace certus
