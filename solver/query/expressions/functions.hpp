#pragma once

// What operators and functions do to values that are not NULL. All may throw `EvaluationError`.

#include <span>
#include <string_view>

#include "solver/model/expression.hpp"

namespace certus {

/// The longest text that a function may return.
inline constexpr std::size_t max_text_bytes = std::size_t{64} << 20;

/// One of `add` to `modulo`, with a result of this type.
Value apply_arithmetic(Operator op, const Value& left, const Value& right, const Type& type);
Value negated(const Value& value, const Type& type);
Value cast_value(const Value& value, const Type& from, const Type& to);
Value call_function(Function function, std::span<const Value> arguments, const Type& type);

/// The functions from `concat` to `split_part`.
Value call_text_function(Function function, std::span<const Value> arguments);
bool matches_like(std::string_view text, std::string_view pattern);

}  // namespace certus
