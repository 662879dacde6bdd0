#pragma once

// Certificates of the kind "repair", read and written without the database that they repair.

#include <functional>
#include <ostream>
#include <string>

#include "reductions/facts/fact_sink.hpp"

namespace certus {

/// The facts that the certificate keeps. Throws `InputError` if it is of another kind, or about
/// other atoms than those of `query`.
Database parse_repair(std::string_view text, const std::string& file, const Query& query);

/// Streams the facts that `emit` spells, and returns their number.
std::uint64_t write_repair(std::ostream& out, const Query& query,
                           const std::function<void(const FactSink&)>& emit);

}  // namespace certus
