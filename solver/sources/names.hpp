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

/// The column that a position of the relation stands for.
ColumnRef column_at(const Signature& signature, std::size_t position);
/// For a fact whose bar does not stand where the query's does.
std::string misplaced_bar_cause(const Signature& signature, std::size_t key_length);

/// In the order of their first occurrence.
std::vector<std::string> without_repetitions(std::span<const std::string> texts);
/// For messages: "'a', 'b', 'c' and 7 more".
std::string list_names(std::span<const std::string> names);

}  // namespace certus
