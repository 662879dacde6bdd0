#pragma once

// The text format of PostgreSQL's COPY: a row is a line, tabs part its cells, \N is NULL, and a
// backslash escapes.

#include <cstddef>
#include <functional>
#include <string>

#include "solver/base/budget.hpp"
#include "solver/sources/row_batch.hpp"

namespace certus {

/// Appends the next bytes, which may end anywhere. False once all have come, and have been
/// confirmed as complete. It is called by one thread at a time.
using CopyInput = std::function<bool(std::string& text)>;

/// Delivers all rows, numbered from 1. While one thread receives, others parse and run the sink.
/// With no columns, the text of the lines is ignored. `place` is for messages.
void scan_copy_rows(const CopyInput& input, std::size_t column_count, const BatchSink& sink,
                    const std::string& place, const Budget& budget);

}  // namespace certus
