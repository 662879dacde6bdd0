#pragma once

#include <string_view>

#include "solver/query/schema/catalogue.hpp"
#include "solver/query/sql/syntax.hpp"

namespace certus::sql {

/// `text` is what the query was read from. Throws `InputError`, with a caret.
Question bind_query(const Select& query, std::string_view text, Catalogue& catalogue);

}  // namespace certus::sql
