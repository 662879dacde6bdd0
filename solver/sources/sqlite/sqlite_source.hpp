#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "solver/files/bytes.hpp"
#include "solver/sources/source.hpp"

namespace certus {

bool starts_as_sqlite(std::string_view start);

/// The tables and views of a SQLite database, all from one snapshot.
/// `image` holds the database if it came compressed or through a pipe.
std::unique_ptr<Source> open_sqlite(const std::string& path, std::optional<Bytes> image,
                                    const ReadContext& context);

}  // namespace certus
