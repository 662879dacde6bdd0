#pragma once

#include <string>

#include "solver/explain/reports/page_parts.hpp"

namespace certus {

/// An HTML page on the violated keys, which shows the rows of the `top` with most versions.
std::string conflicts_page(const KeyViolations& violations, std::size_t top = keys_on_a_page);

}  // namespace certus
