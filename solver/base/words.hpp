#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace certus {

/// "1 fact", "12,345 facts".
std::string counted(std::uint64_t count, std::string_view noun);
std::string with_commas(std::uint64_t number);
/// Between two of `quote`, which is doubled within: a name in SQL, or with ' a text.
std::string sql_quoted(std::string_view text, char quote = '"');

}  // namespace certus
