#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "solver/model/expression.hpp"

namespace certus {

/// PostgreSQL's name for it.
std::string_view function_name(Function function);
/// As "<=", "IS NULL" or "COALESCE".
std::string_view operator_symbol(Operator op);

/// In double quotes, unless it is a word in lower case.
std::string sql_identifier(std::string_view name);
/// A constant that PostgreSQL reads as this value.
std::string sql_literal(const Value& value, const Type& type);

/// The expression in SQL. `name` spells each column or variable.
std::string expression_text(const Expression& expression,
                            const std::function<std::string(const Expression& input)>& name);

}  // namespace certus
