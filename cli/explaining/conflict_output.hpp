#pragma once

// The violated keys in each form. A list may have millions, so it is formatted in parallel and
// written as it grows.

#include <functional>
#include <ostream>
#include <string>

#include "solver/formats/csv_writer.hpp"
#include "solver/sources/loader/key_violations.hpp"

namespace certus::cli {

/// Each writes the first `top` violated keys of every table.
void write_conflicts_text(std::ostream& out, const KeyViolations& violations, std::size_t top);
void write_conflicts_csv(std::ostream& out, const KeyViolations& violations, std::size_t top,
                         CsvCells mode);
void write_conflicts_json(std::ostream& out, const KeyViolations& violations, std::size_t top);

/// A line or two for each table.
std::string conflicts_summary(const KeyViolations& violations, std::size_t top);

/// Writes what `append` makes of each of the first `top` keys, in their order.
void write_each_violation(std::ostream& out, const TableViolations& table, std::size_t top,
                          const std::function<void(ViolationId, std::string&)>& append);

}  // namespace certus::cli
