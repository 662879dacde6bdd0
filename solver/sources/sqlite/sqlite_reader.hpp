#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "solver/files/bytes.hpp"
#include "solver/files/operand.hpp"
#include "solver/sources/intake.hpp"

namespace certus {

bool has_sqlite_header(std::string_view bytes);
/// False for anything but a regular file, so that nothing is taken from a pipe.
bool is_sqlite_file(const std::string& path);

/// Reads the tables and views that are named as the query's relations, or as the source's one.
/// `image` holds the database if it came compressed or through a pipe. Throws `InputError`.
void read_sqlite(const Operand& source, std::optional<Bytes> image, Intake& intake);

}  // namespace certus
