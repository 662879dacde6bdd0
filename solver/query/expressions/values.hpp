#pragma once

// Values as text, and their order.
//
// A value has two spellings. The printed one is PostgreSQL's. The canonical one is the same for all
// equal values, and is what a dictionary holds:
//
//   boolean     t, f
//   number      -12.5, 0.5, 2: no plus, exponent or spare zero, whether integer or decimal
//   text        itself
//   date        2026-12-31
//   timestamp   2026-12-31 23:59:00, 2026-12-31 23:59:00.25
//   interval    33 days 04:00:00, in which a month has become 30 days

#include <compare>
#include <optional>
#include <string>
#include <string_view>

#include "solver/model/value.hpp"

namespace certus {

/// As SQL writes it: "integer", "numeric(15,2)". A scale without a length is "numeric(1000,2)".
std::string type_name(const Type& type);
/// Reads `type_name`, PostgreSQL's other names for these types, and "decimal", "number", "string",
/// "datetime". Floating-point types are read as decimals.
std::optional<Type> parse_type(std::string_view name);

bool fits_integer(Int128 number, TypeKind kind);
/// Rounded or padded to the type's scale; none if it then has too many digits.
std::optional<Decimal> fit_decimal(const Decimal& number, const Type& type);

/// Reads what PostgreSQL reads for the type, with dates in ISO order; both spellings above are
/// among that. A decimal is rounded or padded to the type's scale. None if the text is no such
/// value.
std::optional<Value> parse_value(std::string_view text, const Type& type);

/// These require a value that is not NULL.
std::string canonical_text(const Value& value);
std::string printed_text(const Value& value, const Type& type);
/// Appends the printed spelling of the value whose canonical spelling is given. Quick.
void append_printed(std::string& out, std::string_view canonical, const Type& type);

/// Requires two numbers or two values of one kind, and no NULL. Texts are in the order of their
/// bytes.
std::strong_ordering compare_values(const Value& left, const Value& right);
/// The same order, from canonical spellings. Quick, and allocates nothing but for intervals.
std::strong_ordering compare_canonical(std::string_view left, std::string_view right,
                                       const Type& type);

}  // namespace certus
