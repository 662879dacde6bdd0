#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "solver/files/bytes.hpp"
#include "solver/sources/source.hpp"

namespace certus {

/// Whether a text opens as an object or an array of objects does. If `is_named_so`, all will do but
/// what looks like the header of a table.
bool starts_as_json(std::string_view start, bool is_named_so);

/// One table, of JSON lines or an array of objects. Its columns are all fields, in the order in
/// which they first occur. `contents` holds the uncompressed file if that was read already.
std::unique_ptr<Source> open_json(const std::string& path, std::optional<Bytes> contents);

}  // namespace certus
