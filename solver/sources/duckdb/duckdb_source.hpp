#pragma once

// Parquet files and DuckDB databases, which the program `duckdb` reads for us. It is run only once
// a table is needed. `contents` holds the file if it came compressed or through a pipe.

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "solver/files/bytes.hpp"
#include "solver/sources/source.hpp"

namespace certus {

bool starts_as_parquet(std::string_view start);
bool starts_as_duckdb(std::string_view start);

std::unique_ptr<Source> open_parquet(const std::string& path, std::optional<Bytes> contents);
/// Each table and view is listed as `schema.name`, and those of `main` also by their bare names.
std::unique_ptr<Source> open_duckdb(const std::string& path, std::optional<Bytes> contents);

}  // namespace certus
