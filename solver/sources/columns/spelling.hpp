#pragma once

// Numbers and dates as people write them.

#include <optional>
#include <string>
#include <string_view>

#include "solver/model/value.hpp"
#include "solver/sources/load_options.hpp"

namespace certus {

struct Spelling {
  char decimal_mark = '.';
  /// Set if dates may end in their year.
  std::optional<DateOrder> date_order{};
};

/// "1234.50" for "1,234.50" under a point, or for "1.234,50" under a comma. Nothing for what is
/// rather a code than a number: 007, 1E5, +33612345678.
std::optional<std::string> standard_number(std::string_view text, char decimal_mark);

/// "2026-12-31 15:04" for "31.12.2026 15:04", or for "12/31/2026 3:04 PM". Only the shape is
/// checked.
std::optional<std::string> standard_date(std::string_view text, DateOrder order);

/// What `parse_value` reads, and the local forms of this spelling.
std::optional<Value> read_spelled(std::string_view text, const Type& type, Spelling spelling);

/// Whether exports commonly write this for a missing value.
bool is_null_marker(std::string_view text);
inline bool may_start_null_marker(char byte) {
  return byte == 'N' || byte == 'n' || byte == '\\' || byte == '(' || byte == '#';
}
/// For messages: the flag that makes such cells NULL.
std::string null_advice(std::string_view text);

}  // namespace certus
