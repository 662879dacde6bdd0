#pragma once

#include <string_view>

#include "solver/query/atoms/rules.hpp"
#include "solver/query/schema/catalogue.hpp"

namespace certus {

/// The table that atoms of this relation read, without types.
Table table_of_signature(const Signature& signature);

/// `text` is what the rules were read from.
Question bind_rules(const Rules& rules, std::string_view text, Catalogue& catalogue);

}  // namespace certus
