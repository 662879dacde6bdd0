#pragma once

#include "solver/ranges/rows/grouped_rows.hpp"
#include "solver/sources/loader/load.hpp"

namespace certus {

/// Joins the tables of a question with aggregates. `instance` must outlive the result.
/// Throws `InputError` for an overflow or a failing expression, and `LimitReached`.
GroupedRows collect_rows(const Instance& instance, const Budget& budget);

}  // namespace certus
