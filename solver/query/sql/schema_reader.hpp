#pragma once

#include <string>
#include <string_view>

#include "solver/query/schema/schema.hpp"

namespace certus {

/// Adds the tables of CREATE TABLE and the keys of ALTER TABLE ... ADD PRIMARY KEY, and passes over
/// the rest of a dump. A type that Certus does not know is text. Errors name `file` and a line.
void read_schema(std::string_view text, const std::string& file, Schema& schema);

}  // namespace certus
