#pragma once

// Finding tables and columns by name, and naming them in messages.

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "solver/model/query.hpp"

namespace certus {

/// The positions of `wanted` in `names`: the exact matches, or else those in another letter case or
/// Unicode form.
std::vector<std::size_t> match_name(std::string_view wanted, std::span<const std::string> names);

/// The data's column behind each position of the relation. `names` has an entry for each column,
/// empty if it has no name. Throws an `InputError` that does not name the file.
std::vector<std::size_t> bind_columns(const Signature& signature,
                                      std::span<const std::string> names);

/// For messages: "'a', 'b', 'c' and 7 more".
std::string list_names(std::span<const std::string> names);
/// For messages: "1 cell", "2 cells".
std::string count_of(std::size_t count, std::string_view noun);

}  // namespace certus
