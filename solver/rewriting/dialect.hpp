#pragma once

// How each engine spells names and constants.

#include <string>
#include <string_view>

#include "certus/rewrite.hpp"
#include "solver/model/value.hpp"

namespace certus {

/// "PostgreSQL", for messages.
std::string_view engine_name(SqlDialect dialect);

/// Throws `InputError`: the engine has nothing that means what `construct` does here.
[[noreturn]] void refuse_in(SqlDialect dialect, std::string_view construct);

std::string quoted_name(std::string_view name, SqlDialect dialect);
std::string text_literal(std::string_view text, SqlDialect dialect);
/// SQLite has no dates: it gets their ISO text, which sorts as they do.
std::string value_literal(const Value& value, const Type& type, SqlDialect dialect);
/// The operator under which NULL equals NULL, or its negation.
std::string_view null_safe_equality(SqlDialect dialect, bool is_negated = false);

}  // namespace certus
