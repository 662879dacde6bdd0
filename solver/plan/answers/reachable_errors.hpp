#pragma once

#include "solver/sources/loader/load.hpp"

namespace certus {

/// An expression on one table may have raised an error, such as a division by zero, while its rows
/// were loaded. Throws it as an `InputError` if the query reaches such a row in some repair.
void raise_reachable_errors(const Instance& instance, const Budget& budget);

}  // namespace certus
