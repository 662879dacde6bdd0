#pragma once

// How a name in a query or a flag finds a table or a column.

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "solver/model/question.hpp"

namespace certus {

/// Where `wanted` stands among the names; failing that, all that differ from it only in case.
/// More than one place means that it is ambiguous.
std::vector<std::size_t> matching_names(std::span<const std::string> names,
                                        std::string_view wanted);
/// The only such place.
std::optional<std::size_t> find_name(std::span<const std::string> names, std::string_view wanted);

/// The end of a message: "; did you mean price?", or a short list of the names if none is near.
std::string suggest_name(std::span<const std::string> names, std::string_view wanted);

std::vector<std::string> column_names(const Table& table);

}  // namespace certus
