#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "solver/sources/source.hpp"

namespace certus {

bool is_postgres_url(std::string_view path);

/// The tables and views of a PostgreSQL database, all from one snapshot. Each is listed as
/// `schema.name`, and by its bare name if the search path finds it.
std::unique_ptr<Source> open_postgres(const std::string& url, const ReadContext& context);

}  // namespace certus
