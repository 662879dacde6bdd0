#pragma once

#include <string>
#include <vector>

#include "solver/files/bytes.hpp"
#include "solver/sources/intake.hpp"

namespace certus {

/// Reads a CSV file, or its like with another separator, as rows of `relation`. Returns the names
/// of the columns that it used. Throws `InputError`.
std::vector<std::string> read_table(const Bytes& decoded_text, const std::string& path,
                                    RelationId relation, Intake& intake);

}  // namespace certus
